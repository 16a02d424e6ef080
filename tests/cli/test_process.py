"""What only a real process shows: imports, pipes, encodings and signals."""

import os
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "exactprony"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


def test_start_up_imports_only_what_is_needed():
    script = """if True:
        import sys
        from exactprony._cli import main
        assert main(["--help"]) == main(["solve", "--help"]) == 0
        assert not {"sympy", "numpy", "flint", "mpmath"} & set(sys.modules)
        assert main(["solve", "--values", "0,1,1,2,3,5"]) == main(["explain", "--values", "1,2,4"]) == 0
        assert not {"scipy", "matplotlib"} & set(sys.modules)
    """
    # An ASCII terminal gets Greek letters spelled out.
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment, timeout=100)
    assert run.returncode == 0, run.stderr
    assert b"f(alpha)" in run.stdout


@posix
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, "grid", "--degree", "2"], stdout=writer, stderr=subprocess.PIPE, timeout=100)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")


@posix
def test_ctrl_c_stops_a_long_call_into_flint():
    script = """if True:
        import signal, flint
        from exactprony._cli import commands, main
        def run(arguments):
            print("started", flush=True)
            flint.fmpz(2**756839 - 1).is_probable_prime()  # minutes, in little memory
        commands.run = run
        signal.signal(signal.SIGINT, signal.default_int_handler)
        main(["solve", "--values", "1"])
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.readline() == b"started\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(timeout=1)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=5) == -signal.SIGINT  # a shell reports 130
            assert process.stderr.read() == b""
        finally:
            process.kill()


@posix
def test_workers_end_with_an_interrupted_command():
    script = """if True:
        import signal, time
        from exactprony._cli import main
        from exactprony._public import prony as module
        def prony(source, executor, **options):
            print(executor.submit(abs, -1).result(), flush=True)
            time.sleep(60)
        module.prony = prony
        signal.signal(signal.SIGINT, signal.default_int_handler)
        main(["solve", "--expr", "2**x", "--workers", "2"])
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"1\n"
            process.send_signal(signal.SIGINT)
            process.communicate(timeout=20)  # the pipe closes only when the workers have gone too
        finally:
            process.kill()
