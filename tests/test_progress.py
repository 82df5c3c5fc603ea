import io
import sys
import threading

import networkx as nx
import pytest
from tqdm import notebook

import adaptivebc
from adaptivebc._run import progress as _progress
from adaptivebc._run.job import Job
from support import run_python


class Terminal(io.StringIO):
    def isatty(self):
        return True


Notebook = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})


@pytest.fixture
def score(monkeypatch):
    """A run that is seen unfinished, however fast the machine is."""
    wait = Job.wait

    def wait_after_a_report(job, report=None):
        if report is not None:
            report(0.0)
        wait(job, report)

    monkeypatch.setattr(Job, "wait", wait_after_a_report)
    return lambda **options: adaptivebc.betweenness_centrality(nx.karate_club_graph(), **options)


def test_callable_sees_fractions_that_rise_to_one():
    fractions, threads = [], set()

    def progress(done):
        fractions.append(done)
        threads.add(threading.current_thread())

    # The graph grows until the run is long enough to be seen on its way.
    for size in (4000, 8000, 16000, 32000):
        fractions.clear()
        graph = nx.random_regular_graph(3, size, seed=1)
        adaptivebc.betweenness_centrality(graph, threads=1, progress=progress)
        if any(0 < fraction < 1 for fraction in fractions):
            break
    assert fractions == sorted(fractions)
    assert fractions[0] >= 0
    assert fractions.index(1) == len(fractions) - 1
    assert any(0 < fraction < 1 for fraction in fractions)
    assert threads == {threading.current_thread()}


def test_callable_ends_at_one_when_there_is_nothing_to_do():
    fractions = []
    adaptivebc.edge_betweenness_centrality(nx.Graph(), progress=fractions.append)
    assert fractions == [1]


@pytest.mark.parametrize(
    ("progress", "stream", "delay", "shown"),
    [
        (None, Terminal, 0, True),
        (None, Notebook, 0, True),
        (None, Terminal, 3600, False),
        (None, io.StringIO, 0, False),
        (False, Terminal, 0, False),
        (True, io.StringIO, 3600, True),
    ],
)
def test_when_the_bar_appears(score, monkeypatch, progress, stream, delay, shown):
    monkeypatch.setattr(_progress, "_SECONDS_BEFORE_BAR", delay)
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(notebook, "IProgress", None)  # As without ipywidgets.
    threads = threading.active_count()
    score(progress=progress)
    assert "left" in sys.stderr.getvalue() if shown else sys.stderr.getvalue() == ""
    assert threading.active_count() == threads


def test_elapsed_time_is_that_of_the_run(capsys):
    with (meter := _progress.Meter(True)) as report:
        meter._started -= 125
        report(0.5)
    assert "02:05 elapsed" in capsys.readouterr().err


@pytest.fixture
def widgets(monkeypatch):
    """Those that tqdm makes."""
    made, make = [], notebook.tqdm.status_printer
    monkeypatch.setattr(_progress, "_SECONDS_BEFORE_BAR", 0)
    monkeypatch.setattr(_progress, "_is_notebook", lambda: True)
    recording = staticmethod(lambda *arguments: made.append(make(*arguments)) or made[-1])
    monkeypatch.setattr(notebook.tqdm, "status_printer", recording)
    return made


def test_notebook_with_ipywidgets_gets_a_widget(score, widgets, capsys):
    threads = threading.active_count()
    score(progress=True)
    ((bar, times),) = (widget.children[-2:] for widget in widgets)  # Old tqdm has no label first.
    assert (bar.value, bar.bar_style) == (1, "success")
    assert "elapsed" in times.value
    assert capsys.readouterr().err == ""
    assert threading.active_count() == threads


def test_widget_that_was_not_asked_for_goes_away(score, widgets):
    score()
    with pytest.raises(KeyboardInterrupt), _progress.Meter(None) as report:
        report(0.5)
        raise KeyboardInterrupt
    assert [widget.comm for widget in widgets] == [None, None]


def test_child_of_a_kernel_gets_text(score, widgets, monkeypatch, capsys):
    monkeypatch.setattr("multiprocessing.parent_process", object)
    score(progress=True)
    assert "100%" in capsys.readouterr().err
    assert not widgets


def test_requested_bar_is_left_complete(capsys):
    adaptivebc.betweenness_centrality(nx.path_graph(3), progress=True)
    assert "100%" in capsys.readouterr().err


def test_bar_leaves_the_start_method_open():
    program = """
        import multiprocessing, networkx, adaptivebc
        adaptivebc.betweenness_centrality(networkx.path_graph(3), progress=True)
        print(multiprocessing.get_start_method(allow_none=True))
    """
    assert run_python(program) == "None"


def test_process_without_standard_error(score, monkeypatch):
    monkeypatch.setattr(_progress, "_SECONDS_BEFORE_BAR", 0)
    monkeypatch.setattr(sys, "stderr", None)
    assert score() == score(progress=True)
