"""A slider-crank solver with one slip in it, to try `kincheck test` on."""

from math import atan2, cos, sin, sqrt


def solve(request):
    if request["type"] != "slider-crank":
        raise NotImplementedError("only slider-cranks")
    crank, rod, offset = (request["sizes"][name] for name in ("crank", "rod", "offset"))
    theta2, omega2 = request["input"]["theta2"], request["input"]["theta2_vel"]

    rise = offset - crank * sin(theta2)
    run = sqrt(rod**2 - rise**2)  # raises ValueError where the rod cannot reach
    run *= 1 if request["assembly"] == "open" else -1
    omega3 = -crank * omega2 * cos(theta2) / run
    alpha3 = (crank * omega2**2 * sin(theta2) + rise * omega3**2) / run
    s = crank * cos(theta2) + run
    return {"theta3": atan2(rise, run), "s": s, "omega3": omega3, "alpha3": alpha3}
