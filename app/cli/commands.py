"""Each command: a thin layer over one public function."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import kincheck
from kincheck.cli import session
from kincheck.cli.session import (
    AllPolygons,
    Cases,
    Inverse,
    Jobs,
    Json,
    Output,
    Regimes,
    Reports,
    Save,
    Scheduler,
    Types,
    cluster,
    progress_bar,
)
from kincheck.model.errors import InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
File = Annotated[Path, typer.Argument(help="A problem file.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same cases.")]
Rtol = Annotated[float, typer.Option(help="The tolerance, as a share of each quantity's scale.")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"kincheck {kincheck.__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Verify the kinematics of planar linkages, from position through snap.

    Exit status: 0 nothing is wrong; 1 a discrepancy; 2 bad input; 3 no judgement is possible.
    """


@app.command()
def solve(
    file: File,
    digits: Annotated[int, typer.Option(help="Digits for the oracle to prove.")] = 30,
    show_work: Annotated[
        bool, typer.Option("--show-work", help="Print each method's steps.")
    ] = False,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Show every method beside the oracle at one pose."""
    output = Output.checked(as_json, report, [file], all_polygons, show_work)
    raise typer.Exit(output.send(kincheck.verify(file, digits=digits)))


@app.command()
def sweep(
    file: File,
    steps: Annotated[int, typer.Option(help="Steps in a turn, or from limit to limit.")] = 360,
    csv: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write a column for each quantity.")
    ] = None,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Show the same over the whole range of motion."""
    from kincheck.exports import write_sweep

    output = Output.checked(as_json, report, [file], all_polygons)
    session.check_outputs([csv], [file])
    with progress_bar("poses") as progress:
        result = kincheck.sweep(file, steps=steps, progress=progress)
    status = output.send(result)
    if csv and result.methods:
        write_sweep(result, csv)
    raise typer.Exit(status)


@app.command()
def check(
    sources: Annotated[
        list[Path],
        typer.Argument(metavar="FILE_OR_FOLDER...", help="Problem files, sheets or folders."),
    ],
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail answers that are only close.")
    ] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Judge printed answers, and say why any is wrong."""
    output = Output.checked(as_json, report, sources, all_polygons)
    with cluster(scheduler) as executor, progress_bar("problems") as progress:
        result = kincheck.check(
            *sources, strict=strict, jobs=jobs, executor=executor, progress=progress
        )
    status = output.send(result) if result.problems or as_json or report else 0
    for unreadable in result.unreadable:
        session.complain(f"error: {unreadable.message}")
    raise typer.Exit(session.BAD_INPUT if result.unreadable else status or result.status.exit_code)


@app.command()
def key(
    sheet: Annotated[Path, typer.Argument(help="A CSV or Excel sheet with one problem a row.")],
    figures: Annotated[int, typer.Option(help="Significant figures.")] = 4,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="A .csv or .xlsx file to write.")
    ] = None,
) -> None:
    """Print a sheet with its answer columns filled in."""
    from kincheck.formats.grids import write_csv, write_grid

    session.check_outputs([out], [sheet])
    with progress_bar("problems") as progress:
        result = kincheck.answer_key(sheet, figures=figures, progress=progress)
    if out:
        write_grid(out, result.rows)
    else:
        with session.closed_pipe_ignored():
            write_csv(sys.stdout, result.rows)
    for line in (*result.undefined, *(f"error: {message}" for message in result.unreadable)):
        session.complain(line)
    raise typer.Exit(
        session.BAD_INPUT if result.unreadable else session.NO_JUDGEMENT * bool(result.undefined)
    )


@app.command()
def compare(
    file: File,
    tables: Annotated[
        list[Path], typer.Argument(metavar="TABLE...", help="CSV, TSV, text or xlsx.")
    ],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=QUANTITY", help="What a column holds. May be repeated."),
    ] = None,
    rtol: Rtol = 1e-4,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Judge another program's exported tables."""
    output = Output.checked(as_json, report, [file, *tables], all_polygons)
    columns = {}
    for mapping in column or ():
        header, _, quantity = mapping.rpartition("=")
        if not header.strip() or not quantity.strip():
            raise InputError(
                "not HEADER=QUANTITY",
                'Write, say, "Angle (deg)=theta4".',
                key="column",
                value=mapping,
            )
        columns[header.strip()] = quantity.strip()
    with progress_bar("rows") as progress:
        result = kincheck.compare(file, *tables, columns=columns, rtol=rtol, progress=progress)
    raise typer.Exit(output.send(result))


@app.command()
def test(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Problem files to use in place of random cases."),
    ] = None,
    solver: Annotated[
        str | None, typer.Option(metavar="MODULE:FUNCTION", help="A Python function.")
    ] = None,
    command: Annotated[str | None, typer.Option(help="A program on the line protocol.")] = None,
    types: Types = None,
    regimes: Regimes = None,
    inverse: Inverse = False,
    cases: Cases = 200,
    seed: Seed = 0,
    rtol: Rtol = 1e-9,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Send each mechanism's poses in order.")
    ] = False,
    steps: Annotated[int, typer.Option(help="Poses a turn, with --sweep.")] = 12,
    timeout: Annotated[float, typer.Option(help="Seconds to wait for a reply.")] = 5.0,
    baseline: Annotated[
        Path | None, typer.Option(help="Fail only on what is new or worse than in this file.")
    ] = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Record this run as the baseline.")
    ] = False,
    save: Save = session.FAILURES,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Judge a live solver on random and hard cases."""
    output = Output.checked(
        as_json, report, [*(files or ()), *filter(None, [baseline])], all_polygons
    )
    session.check_outputs([baseline], [])
    with cluster(scheduler) as executor, progress_bar("cases") as progress:
        result = kincheck.test(
            solver,
            command=command,
            problems=files or (),
            types=types,
            regimes=regimes,
            inverse=inverse,
            cases=cases,
            seed=seed,
            rtol=rtol,
            sweep=steps if sweep else None,
            timeout=timeout,
            baseline=baseline,
            update_baseline=update_baseline,
            save=save,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    raise typer.Exit(output.send(result))


@app.command()
def vectors(
    out: Annotated[Path, typer.Argument(help="A .json or .csv file to write.")],
    types: Types = None,
    regimes: Regimes = None,
    inverse: Inverse = False,
    cases: Cases = 200,
    seed: Seed = 0,
    rtol: Rtol = 1e-9,
) -> None:
    """Export test cases with their reference values."""
    session.check_outputs([out], [])
    with progress_bar("cases") as progress:
        written = kincheck.write_vectors(
            out,
            types=types,
            regimes=regimes,
            inverse=inverse,
            cases=cases,
            seed=seed,
            rtol=rtol,
            progress=progress,
        )
    print(f"{written:,} cases written to {out}")


@app.command()
def fuzz(
    types: Types = None,
    regimes: Regimes = None,
    cases: Cases = 500,
    seed: Annotated[
        int | None, typer.Option(help="Repeats a run. By default a new one is drawn.")
    ] = None,
    save: Save = session.FAILURES,
    jobs: Jobs = 0,
    scheduler: Scheduler = None,
    as_json: Json = False,
    report: Reports = None,
    all_polygons: AllPolygons = False,
) -> None:
    """Hold the methods against the oracle on random mechanisms."""
    output = Output.checked(as_json, report, [], all_polygons)
    with cluster(scheduler) as executor, progress_bar("cases") as progress:
        result = kincheck.fuzz(
            types=types,
            regimes=regimes,
            cases=cases,
            seed=seed,
            save=save,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
    raise typer.Exit(output.send(result, *["--seed", str(result.seed)] * (seed is None)))


@app.command()
def draw(
    file: File,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            help="A .png, .svg or .pdf file, or .gif for an animation. By default, the problem's name with .png.",
        ),
    ] = None,
    polygon: Annotated[
        str | None,
        typer.Option(
            metavar="ORDER", help="Draw the velocity, acceleration, jerk or snap polygon."
        ),
    ] = None,
) -> None:
    """Draw the mechanism, a polygon or an animation."""
    from kincheck.figures import NothingToDraw

    out = out or Path(f"{file.stem}{f'-{polygon}' if polygon else ''}.png")
    session.check_outputs([out], [file])
    try:
        kincheck.draw(file, out, polygon=polygon)
    except NothingToDraw as why:
        session.complain(str(why))
        raise typer.Exit(session.NO_JUDGEMENT) from None
    print(f"Drawing written to {out}")


@app.command()
def new(
    name: Annotated[
        str,
        typer.Argument(
            metavar="TYPE", help="A type such as four-bar, or an example such as jansen."
        ),
    ],
) -> None:
    """Print a commented problem file to start from."""
    sys.stdout.write(kincheck.new(name))


@app.command()
def demo(as_json: Json = False, report: Reports = None, all_polygons: AllPolygons = False) -> None:
    """Check the bundled textbook examples and write a report."""
    output = Output.checked(
        as_json, report or [Path("kincheck-demo.html").absolute()], [], all_polygons
    )
    output.send(kincheck.demo())
