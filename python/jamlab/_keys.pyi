# Generated from the declarations in Rust by `UPDATE_DOCS=1 cargo test`.

from typing import Literal

from ._lists import Lists

class Keys(Lists, total=False):
    model: Literal[
        "navier-stokes",
        "euler",
        "lwr",
        "lwr-diffusion",
        "payne",
        "phillips",
        "kuhne",
        "kerner-konhauser",
        "arz",
        "gkt",
        "prigogine",
        "paveri-fontana",
        "paveri-fontana-reduced",
        "speed-gradient",
        "paveri-fontana-particles",
        "idm",
        "optimal-velocity",
        "nagel-schreckenberg",
        "full-velocity-difference",
        "custom-fluid",
        "custom-following",
    ]
    """Model. The equations that are solved. The default is "navier-stokes". It is one of "navier-stokes", "euler",
    "lwr", "lwr-diffusion", "payne", "phillips", "kuhne", "kerner-konhauser", "arz", "gkt", "prigogine",
    "paveri-fontana", "paveri-fontana-reduced", "speed-gradient", "paveri-fontana-particles", "idm",
    "optimal-velocity", "nagel-schreckenberg", "full-velocity-difference", "custom-fluid", "custom-following"."""
    drivers: Literal[
        "default",
        "motorway",
        "custom",
        "published",
    ]
    """Set of drivers. Sets the keys from τ to η at once, but for the density. The default drivers make one clean
    jam, and the motorway drivers behave like a real road. The published ones are those of the model's own paper, or
    the defaults where jamlab has none. The default is "default". It is one of "default", "motorway", "custom",
    "published"."""
    tau_s: float
    """Relaxation time τ. How long drivers take to regain their desired speed. Sluggish drivers jam sooner. The
    default is 10. It may be from 0.1 to 10000 s."""
    p: float
    """Passing chance p. The probability of passing a slower vehicle on an empty road. A high value keeps light
    traffic fast, so it has further to fall. The default is 0.9. It may be from 0 to 1."""
    sqrt_theta0_kmh: float
    """Speed spread √Θ₀. How much desired speeds differ: the root of their variance Θ₀. More spread means more
    catching up, and more braking. The default is 45. It may be from 1 to 200 km/h."""
    vehicle_length_m: float
    """Vehicle length l. The road that a standing vehicle takes. Longer vehicles crowd the road at a lower density.
    The default is 7. It may be from 1 to 50 m."""
    density_per_km: float
    """Mean density ρ. Vehicles per kilometre and lane. Jams arise at middling densities. On an open road this is
    the density at the start. The default is 28. It may be from 0 to 1000 /km."""
    v0_kmh: float
    """Desired speed V₀. The mean speed that drivers want, and reach on an empty road. The default is 120. It may be
    from 5 to 300 km/h."""
    headway_s: float
    """Safe time gap T. The gap that drivers keep, as a time. A longer gap lowers capacity. The default is 0.6. It
    may be from 0 to 10 s."""
    braking_time_s: float
    """Braking time τ′. How long a braking manoeuvre takes. It spreads variance along the road. The default is 1. It
    may be from 0 to 100 s."""
    passing: Literal[
        "sigmoid",
        "linear",
        "constant",
        "measured",
        "formula",
    ]
    """Passing law. How passing gets harder as the road fills. The sigmoid gives jams like real ones. The default is
    "sigmoid". It is one of "sigmoid", "linear", "constant", "measured", "formula"."""
    passing_occupancy: float
    """Passing halves at a. The occupancy ρl at which passing is half as likely. Jams begin a little below it. The
    default is 0.25. It may be from 0.01 to 10."""
    passing_exponent: float
    """Passing steepness n. How suddenly passing ends. A sudden end makes traffic unstable. The default is 6. It may
    be from 0.1 to 30."""
    passing_formula: str
    """Passing formula. Your own chance of passing, as a formula in `rho`. The default is "p * (1 - rho * l)"."""
    truck_share: float
    """Truck share. Of the vehicles at the start, and of the inflow. On a ring a change turns cars into trucks, or
    back. The default is 0. It may be from 0 to 1."""
    truck_v0_kmh: float
    """Truck speed. The speed that trucks want on a level road. The default is 88. It may be from 5 to 300 km/h."""
    truck_length_m: float
    """Truck length. The road that a standing truck takes. The longer it is beside a car, the more a hill slows it.
    The default is 18. It may be from 1 to 50 m."""
    keep_right: bool
    """Keep right. Trucks, and cars in light traffic, keep to the outer lane, and fast drivers choose the inner
    ones. The default is true."""
    lane_step_kmh: float
    """Lane speed step. How much faster the cars of each lane want to go than those of the next one outwards. The
    default is 20. It may be from 0 to 60 km/h."""
    lane_passing: Literal[
        "law",
        "gaps",
    ]
    """Passing rule. How passing follows from the next lane: by the passing law at its occupancy, or from the chance
    of a gap in it. The default is "law". It is one of "law", "gaps"."""
    acceleration_ms2: float
    """Acceleration aₘ. How briskly drivers start. Brisk drivers damp waves. The default is 1. It may be from 0.05
    to 10 m/s²."""
    deceleration_ms2: float
    """Deceleration b. How hard drivers plan to brake. Those who brake late and hard make waves. The default is 1.5.
    It may be from 0.05 to 10 m/s²."""
    smoothing_share: float
    """Controlled cars φ. The share of vehicles that keep to their own mean speed, and let the gap ahead take up the
    waves. The default is 0. It may be from 0 to 1."""
    minimum_gap_m: float
    """Gap at rest g₀. The part of l that a standing vehicle leaves free behind it. Whoever uses it up has crashed.
    The default is 2. It may be from 0.1 to 20 m."""
    dawdling: float
    """Dawdling qₙ. The chance in each second that a driver goes one cell less than is possible. Jams then arise
    from nothing. The default is 0.2. It may be from 0 to 0.99."""
    matching_time_s: float
    """Speed matching time Tᵥ. The time in which drivers take up the speed of their leader. A short one damps waves.
    The default is 2. It may be from 0.1 to 1000 s."""
    viscosity_kmh: float
    """Viscosity η. Evens out speed between neighbours, which widens fronts and damps short waves. The default is
    36. It may be from 0 to 100000 veh·km/h."""
    finite_space: bool
    """Vehicles take up space. Off gives point vehicles, which can pile up beyond bumper-to-bumper. The default is
    true."""
    diagram: Literal[
        "kinetic",
        "greenshields",
        "kerner-konhauser",
        "measured",
        "triangular",
        "formula",
    ]
    """Speed–density law Vₑ. The equilibrium speed that the older models take as given. The default is "kinetic". It
    is one of "kinetic", "greenshields", "kerner-konhauser", "measured", "triangular", "formula"."""
    capacity_per_h: float
    """Capacity per lane Qₘ. The peak of the triangular diagram, per lane. With V₀ and l it sets the critical
    density and the speed of waves. The default is 1800. It may be from 1 to 100000 /h."""
    speed_formula: str
    """Speed formula. Your own speed–density law, as a formula in `rho`. The default is "V0 * (1 - rho * l)"."""
    acceleration_formula: str
    """Acceleration formula. The acceleration in `custom-fluid` and `custom-following`. The word `example` stands
    for the model's own example. The default is "example"."""
    speed_floor: bool
    """No driving backwards. Holds the speed at zero where the equations would reverse it. The default is true."""
    scheme: Literal[
        "second-order",
        "cell-transmission",
        "link-transmission",
    ]
    """Scheme. How `lwr` is solved. Cell transmission is Daganzo's scheme of first order, which can be checked by
    hand. Link transmission needs no cells, and is the fastest on networks. It takes only the triangular diagram.
    The default is "second-order". It is one of "second-order", "cell-transmission", "link-transmission"."""
    diffusion_m2s: float
    """Diffusion D. Spreads density, which turns shocks into smooth fronts. The default is 500. It may be from 0 to
    100000 m²/s."""
    kinematic_viscosity_m2s: float
    """Kinematic viscosity ν. Evens out speed between neighbours, which damps short waves. The default is 500. It
    may be from 0 to 100000 m²/s."""
    gkt_anticipation: float
    """Anticipation γ. How many safe distances ahead drivers look. Looking further calms traffic. The default is
    1.2. It may be from 0 to 5."""
    gkt_free_variance: float
    """Free variance A₀. Variance over speed squared in light traffic. The default is 0.008. It may be from 0.001 to
    0.2."""
    gkt_variance_step: float
    """Variance step ΔA. Half the rise of that ratio in dense traffic. A larger rise raises capacity. The default is
    0.02. It may be from 0 to 0.2."""
    gkt_step_occupancy: float
    """Step lies at ρc·l. The occupancy at which the variance ratio rises. The default is 0.27. It may be from 0.01
    to 1."""
    gkt_step_width: float
    """Step width Δρ·l. The range of occupancy over which the variance ratio rises. The default is 0.05. It may be
    from 0.005 to 1."""
    interaction: Literal[
        "local",
        "ahead",
    ]
    """Drivers brake for. Local: for slower vehicles at their own place, so no jam can travel upstream. Ahead: for
    those at about l + TV ahead. The default is "local". It is one of "local", "ahead"."""
    anticipation_speed_kmh: float
    """Anticipation speed c₀. How fast a change of speed is passed back from driver to driver. Alert drivers damp
    waves. The default is 40. It may be from 1 to 300 km/h."""
    kernel_m: float
    """Averaging width w. How far to each side a vehicle counts towards density, speed and variance. It changes no
    driving. The default is 100. It may be from 1 to 5000 m."""
    inflow_per_h: float
    """Inflow per lane Q. Vehicles per hour and lane that want to enter upstream. Those that cannot, wait. The
    default is 1500. It may be from 0 to 10000 /h."""
    entrance_queue: bool
    """Queue at the entrance. Off makes the inflow an upper limit: what cannot enter is not demanded. A replay of
    measurements uses that. The default is true."""
    ramp_flow_per_h: float
    """Ramp flow per lane q. Demand on the first on-ramp, per hour and lane of the main road. The default is 0. It
    may be from 0 to 10000 /h."""
    arrivals: Literal[
        "steady",
        "random",
    ]
    """Arrivals. How vehicles come to the entrance and the ramps. With random arrivals, a breakdown is a matter of
    chance. The default is "steady". It is one of "steady", "random"."""
    seed: int
    """Seed. Chooses the random arrivals, and what single vehicles do by chance. The same seed gives the same run.
    The default is 1. It may be from 0 to 1000000000000000."""
    detector_interval_s: int
    """Detector interval. The time over which a detector averages. The default is 60. It may be from 1 to 86400 s."""
    informed_share: float
    """Informed drivers. In a network: the part of the drivers who choose their route by travel times. The others
    keep to the links' shares, or to the quickest free route. The default is 0. It may be from 0 to 1."""
    information_delay_s: float
    """Information delay. How old the travel times are that informed drivers go by. A long delay makes the routes
    oscillate. The default is 60. It may be from 0 to 1800 s."""
    indifference_s: float
    """Indifference. A route that is slower by this much is chosen e times less often, or on trips with a
    destination not at all. The default is 30. It may be from 0.1 to 3600 s."""
    origin_meter_per_h: float
    """Meter at each origin. With `demand`: the most vehicles an hour that each origin lets in. The others wait
    there. The default is 1000000. It may be from 0 to 1000000 /h."""
    lane_model: Literal[
        "averaged",
        "explicit",
    ]
    """Lane model. Averaged lanes are one fluid. Explicit ones are a fluid each, and vehicles change between them.
    The default is "averaged". It is one of "averaged", "explicit"."""
    boundary: Literal[
        "ring",
        "open",
    ]
    """Road. A ring keeps its vehicles. An open road has an inflow and a free exit. The default is "ring". It is one
    of "ring", "open"."""
    road_km: float
    """Road length L. A longer road has room for more waves. The default is 10. It may be from 0.1 to 1000 km."""
    lanes: int
    """Lanes. The lane count wherever no feature changes it. Density and flow are per lane. The default is 1. It may
    be from 1 to 12."""
    cells: int
    """Grid cells. More cells give sharper fronts. Twice as many take four times as long. In a network, cells are
    `road_km`/`cells` wide. The default is 500. It may be from 8 to 100000."""
    disturbance: Literal[
        "bump",
        "sine",
        "none",
        "step",
        "queue",
    ]
    """Disturbance. The shape of the density at the start. The default is "bump". It is one of "bump", "sine",
    "none", "step", "queue"."""
    amplitude: float
    """Amplitude A. The height of the disturbance, as a share of the mean density. The default is 0.1. It may be
    from -1 to 100."""
    waves: int
    """Sine waves. The number of waves along the road. The default is 1. It may be from 1 to 10000."""
    speed_classes: int
    """Speed classes. The steps into which a kinetic model divides the speeds from 0 to 2V₀. The default is 48. It
    may be from 8 to 400."""
    desired_classes: int
    """Desired speeds. The number of different desired speeds, up to the number of speed classes. The default is 24.
    It may be from 1 to 100."""
    tick_s: float
    """Time step Δt. How long a driver keeps a decision, shortened so that it divides a second. At 0 the model
    chooses 0.25 s or less. The default is 0. It may be from 0 to 1 s."""
    duration_s: float
    """Length of a run. How long `jamlab run` simulates. The window goes on without end, and its space-time plot is
    this wide. The default is 1800. It may be from 0 to 1000000 s."""
    sample_s: float
    """Output interval. The time between rows of output. The start and the end are always written. The default is 5.
    It may be from 0.01 to 1000000 s."""
