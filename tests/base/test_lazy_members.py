from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from exactprony._base.lazy import cached_property


class Meeting:
    def __init__(self, barrier):
        self.barrier = barrier

    @cached_property
    def place(self):
        return self.barrier.wait(timeout=20)


def test_two_threads_can_be_inside_one_member_and_each_value_is_kept():
    barrier = Barrier(2)
    meetings = [Meeting(barrier), Meeting(barrier)]
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda meeting: meeting.place, meetings))
    assert sorted(places) == [0, 1] and [meeting.place for meeting in meetings] == places
