"""Many problems taken through their steps together."""

import kincheck
from kincheck.checks.lockstep import in_lockstep

HEADER = "title,ground,crank,coupler,rocker,assembly,theta2,omega2,theta4,omega4,alpha3"


def test_each_work_takes_a_step_before_any_takes_the_next_and_results_keep_their_order():
    taken = []

    def work(name, steps):
        for step in range(steps):
            taken.append(f"{name}{step}")
            yield
        return name

    assert in_lockstep([work("a", 3), work("b", 0), work("c", 2)]) == ["a", "b", "c"]
    assert taken == ["a0", "c0", "a1", "c1", "a2"]


def test_a_row_is_judged_among_others_as_it_is_alone(tmp_path):
    rows = [
        "slipped,90,30,80,60,open,65,10,94.1,-3.47,20",
        "apart,90,30,10,10,open,65,10,94.1,3,20",
        "unread,90,thirty,80,60,open,65,10,94.1,3,20",
        "either,90,30,80,60,,65,10,227.9,3,20",
        "singular,90,30,30,30,open,0,10,180,3,20",
        "larger,900,300,800,600,open,65,10,94.1,3,",
    ]

    def checked(*own):
        (tmp_path / "sheet.csv").write_text("\n".join((HEADER, *own)))
        result = kincheck.check(tmp_path / "sheet.csv")
        found = [(x.problem.title, x.assembly, x.answers, x.notes) for x in result.problems]
        return found, len(result.unreadable)

    each = [checked(row) for row in rows]
    assert checked(*rows) == ([x for found, _ in each for x in found], 1)
    assert [unreadable for _, unreadable in each] == [0, 0, 1, 0, 0, 0]
