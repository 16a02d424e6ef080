"""The manual as a site: `sphinx-build -W docs build/site`, with the extra `docs`. It needs no network."""

from importlib.metadata import version as version_of

project = html_title = "exactprony"
release = version_of(project)

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx-mathjax-offline"]
templates_path = ["_templates"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings say what is taken, in a user's words
autodoc_member_order = "bysource"
numpydoc_show_class_members = False

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["phone.css"]
html_show_copyright = html_show_sphinx = html_copy_source = False
