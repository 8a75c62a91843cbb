# The super-twisting algorithm with linear terms, which is not among the paper's laws. It is a sliding-mode law
# whose sgn stands under an integral, so its command is continuous and needs no boundary layer:
#
#     u = p s + root sig^½(s) + v,    v' = i s + sign sgn(s)
#
# v learns the beacons' velocity. The sgn term lets it follow one that changes by up to about `sign` m/s².

command = "velocity"

def step(m, state, gains):
    v = state.get("v", vec(0, 0, 0)) + m.dt * (gains["i"] * m.s + gains["sign"] * sgn(m.s))

    # weber limits the command, but a law must keep its own integrator from winding up.
    if norm(v) > gains["most"]:
        v *= gains["most"] / norm(v)
    state["v"] = v
    return gains["p"] * m.s + gains["root"] * sig(m.s, 0.5) + v
