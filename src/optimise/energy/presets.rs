//! The constants that tune the energy and the search: one whole preset for each situation.

use super::kernel::{Energy, Penalty};
use super::moves::Persistence;
use crate::optimise::{Origin, Plan, Run};
use crate::options::Mode;

/// The cost of one of a triangle's defects.
#[derive(Clone, Copy)]
struct Cost {
    /// The slope of its linear term.
    linear: f32,
    /// Where the quartic term's slope is one, so that beyond it the worst triangles dominate.
    knee: f32,
    /// Where its barrier starts, and the barrier's height relative to the others.
    wall: f32,
    height: f32,
}

/// See [`Energy`] for the meaning of the fields.
struct Preset {
    dual: Cost,
    primal: Cost,
    size: f32,
    short_cost: f32,
    /// Within this range, the shortest edge that is allowed follows the input's.
    shortest: [f32; 2],
    margin: f32,
    defect_cost: f32,
    new_defect_cost: f32,
    /// Higher costs lower a model's error, but take the edges further from the spacing. Weights can
    /// centre cells without moving sites, so they need less; a rim leaves less room for either.
    centring: Centring,
}

/// The caller's lines may be ragged or crowded, so the barriers leave room.
const COUPLED_GIVEN_LINES: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.04, wall: 0.07, height: 3.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.28, height: 1.0 },
    size: 0.18,
    short_cost: 5.0,
    shortest: [1e-3, 0.72],
    margin: 0.095,
    defect_cost: 0.03,
    new_defect_cost: 0.0,
    centring: Centring { offset: 80.0, strain: 25.0, evaluations: 8 },
};

/// A cleaned coast has room for more than an arbitrary one.
const COUPLED_CLEANED_COAST: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.04, wall: 0.055, height: 3.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.25, height: 1.0 },
    size: 0.18,
    short_cost: 5.0,
    shortest: [0.68, 0.68],
    margin: 0.095,
    defect_cost: 0.05,
    new_defect_cost: 0.0,
    centring: Centring { offset: 100.0, strain: 35.0, evaluations: 8 },
};

/// With no rim in the way, every triangle can be good.
const COUPLED_OPEN_WATER: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.04, wall: 0.022, height: 3.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.068, height: 1.0 },
    size: 0.18,
    short_cost: 5.0,
    shortest: [0.84, 0.84],
    margin: 0.14,
    defect_cost: 0.4,
    new_defect_cost: 0.05,
    centring: Centring { offset: 160.0, strain: 70.0, evaluations: 13 },
};

/// Without weights, high barriers could be met only by short edges, so those cost more instead.
const PRIMAL_GIVEN_LINES: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.1, wall: 0.2, height: 1.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.28, height: 2.0 },
    size: 0.18,
    short_cost: 18.0,
    shortest: [1e-3, 0.72],
    margin: 0.03,
    defect_cost: 0.03,
    new_defect_cost: 0.0,
    centring: Centring { offset: 80.0, strain: 25.0, evaluations: 8 },
};

/// A cleaned coast lets even a circumcentre stay well inside: no dual edge is under a tenth of its primal one.
const PRIMAL_CLEANED_COAST: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.1, wall: 0.2, height: 1.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.25, height: 2.0 },
    size: 0.18,
    short_cost: 18.0,
    shortest: [0.68, 0.68],
    margin: 0.065,
    defect_cost: 0.05,
    new_defect_cost: 0.0,
    centring: Centring { offset: 180.0, strain: 55.0, evaluations: 8 },
};

/// The walls stand just beyond the triangles round a pentagon.
const PRIMAL_OPEN_WATER: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.1, wall: 0.036, height: 1.0 },
    primal: Cost { linear: 1.0, knee: 0.12, wall: 0.068, height: 2.0 },
    size: 0.18,
    short_cost: 18.0,
    shortest: [0.84, 0.84],
    margin: 0.1,
    defect_cost: 0.4,
    new_defect_cost: 0.05,
    centring: Centring { offset: 700.0, strain: 220.0, evaluations: 28 },
};

/// A lattice has few defects to take up a change of size, so its sizes are held harder. It is smooth, so it gains more from centring.
const COUPLED_LATTICE: Preset = Preset {
    size: 0.54,
    new_defect_cost: 0.4,
    centring: Centring { offset: 600.0, strain: 600.0, evaluations: 14 },
    ..COUPLED_OPEN_WATER
};
const PRIMAL_LATTICE: Preset = Preset {
    size: 0.9,
    new_defect_cost: 0.4,
    centring: Centring { offset: 700.0, strain: 240.0, evaluations: 14 },
    ..PRIMAL_OPEN_WATER
};

/// With the points fixed only the dual can improve, and by less.
const WEIGHTS_ONLY: Preset = Preset {
    dual: Cost { linear: 1.0, knee: 0.2, wall: 0.13, height: 1.0 },
    primal: Cost { linear: 0.0, knee: f32::INFINITY, wall: 1.0, height: 1.0 },
    size: 0.0,
    short_cost: 0.0,
    shortest: [1e-3, 1e-3],
    margin: 0.03,
    defect_cost: 0.0,
    new_defect_cost: 0.0,
    centring: Centring { offset: 0.0, strain: 0.0, evaluations: 0 },
};

/// A model that steps on cells needs each dual edge to be this share of its primal one, and gets it with this margin.
pub(super) const LEAST_DUAL: f64 = 0.105;
const CELLS_MARGIN: f32 = 0.08;
/// The shortest edge may be this many times the input's, so that it grows.
const SHORTEST_GROWTH: f32 = 1.05;
/// That factor and its limit if the sizes are the mesh's own, which are least just where its edges are.
const SHORTEST_OF_OWN_SIZES: (f32, f32) = (1.12, 0.8);
/// Where edges can be split, one of more spacings than this gets the polish.
const LONGEST: f32 = 1.42;
/// The height of the barriers before the polish, its growth in each round of that, and its limit.
const STIFFNESS: f32 = 100.0;
pub(super) const STIFFENING: f32 = 3.0;
pub(super) const MAX_STIFFNESS: f32 = 2.5e4;
/// A barrier starts at no more than this share of the defect that the floors allow.
const WALL_SHARE: f32 = 0.9;
/// Far above the rounding of a defect in single precision.
const LEAST_DEFECT: f32 = 1e-5;

impl Cost {
    fn penalty(self, floor: f64, aim: f64) -> Penalty {
        let Self { linear, knee, wall, height } = self;
        let [limit, aim] = [floor, aim].map(|quality| (1.0 - quality) as f32 - LEAST_DEFECT);
        let wall = wall.min(WALL_SHARE * limit.min(aim)).max(LEAST_DEFECT);
        Penalty { linear, quartic: 0.25 / (knee * knee * knee), wall, height, limit }
    }
}

impl Preset {
    /// Each triangle of a coarse level spans more change of the spacing, so its barriers leave more room.
    fn for_coarse_level(self) -> Self {
        let [dual, primal] =
            [self.dual, self.primal].map(|cost| Cost { wall: COARSE_ROOM * cost.wall, ..cost });
        Self {
            dual,
            primal,
            shortest: [COARSE_SHORTEST; 2],
            margin: self.margin / COARSE_ROOM,
            ..self
        }
    }

    fn for_run(run: &Run) -> Self {
        let (is_open, is_cleaned) =
            (run.lines.is_empty(), run.task.origin != Origin::Given && run.lines.can_slide);
        let is_lattice = matches!(run.task.origin, Origin::Coarse | Origin::Divided);
        match run.task.plan.mode {
            Mode::Dual => WEIGHTS_ONLY,
            Mode::Coupled if is_lattice => COUPLED_LATTICE,
            Mode::Primal if is_lattice => PRIMAL_LATTICE,
            Mode::Coupled if is_open => COUPLED_OPEN_WATER,
            Mode::Coupled if is_cleaned => COUPLED_CLEANED_COAST,
            Mode::Coupled => COUPLED_GIVEN_LINES,
            Mode::Primal if is_open => PRIMAL_OPEN_WATER,
            Mode::Primal if is_cleaned => PRIMAL_CLEANED_COAST,
            Mode::Primal => PRIMAL_GIVEN_LINES,
        }
    }
}

impl Energy {
    pub(super) fn for_run(run: &Run) -> Self {
        let preset = Preset::for_run(run);
        Self::of(
            if run.task.origin == Origin::Coarse { preset.for_coarse_level() } else { preset },
            run,
        )
    }

    /// High barriers would keep defects from moving, and the triangles will be better once they are divided.
    pub(super) fn for_annealing(run: &Run) -> Self {
        let preset = Preset {
            size: Preset::for_run(run).size,
            short_cost: 0.0,
            defect_cost: ANNEALING_DEFECT_COST,
            new_defect_cost: ANNEALING_DEFECT_COST,
            ..PRIMAL_LATTICE
        };
        Self { stiffness: 1.0, ..Self::of(preset, run) }
    }

    /// Lines get the room that a coast does, even in open water, but no edge becomes short for them.
    pub(super) fn for_drawing(run: &Run) -> Self {
        let is_primal = run.task.plan.mode == Mode::Primal;
        let preset = if is_primal { PRIMAL_CLEANED_COAST } else { COUPLED_CLEANED_COAST };
        Self { stiffness: PULL_STIFFNESS, shortest: PULL_SHORTEST, ..Self::of(preset, run) }
    }

    /// Only the floors and the shortest edge still have barriers beside the orthocentre's.
    pub(super) fn for_rescue(run: &Run) -> Self {
        let usual = Preset::for_run(run);
        let [dual, primal] =
            [usual.dual, usual.primal].map(|cost| Cost { knee: 0.25, wall: 0.6, ..cost });
        let preset = Preset {
            dual,
            primal,
            size: usual.size * RESCUE_SIZE_SHARE,
            short_cost: usual.short_cost * RESCUE_SIZE_SHARE,
            margin: usual.margin.min(0.04),
            ..usual
        };
        Self { stiffness: RESCUE_STIFFNESS, ..Self::of(preset, run) }
    }

    fn of(preset: Preset, run: &Run) -> Self {
        let (task, lines) = (&run.task, &run.lines);
        let Preset {
            dual,
            primal,
            size,
            short_cost,
            shortest: [least, most],
            margin,
            defect_cost,
            new_defect_cost,
            ..
        } = preset;

        let (growth, most) = match task.has_sizes() || least == most {
            true => (SHORTEST_GROWTH, most),
            false => SHORTEST_OF_OWN_SIZES,
        };
        let can_shorten = lines.can_slide && task.plan.may_split && task.has_sizes();
        let aim = task.aim.unwrap_or(task.floors);
        Self {
            dual: dual.penalty(task.floors.qd, aim.qd),
            primal: primal.penalty(task.floors.qt, aim.qt),
            size,
            short_cost,
            shortest: (growth * run.shortest as f32).clamp(least, most),
            longest: if can_shorten { LONGEST } else { f32::INFINITY },
            margin: if task.plan.keeps_channels { margin.max(CELLS_MARGIN) } else { margin },
            stiffness: STIFFNESS,
            defect_cost,
            new_defect_cost,
        }
    }
}

/// What a level of the option `effort` buys.
pub(super) struct Effort {
    pub rounds: usize,
    /// Triangles with more energy than this try changes of connectivity.
    pub try_above: f32,
    /// A vertex that gains less than this goes to sleep.
    pub worthwhile: f32,
    pub persistence: Persistence,
    /// For triangles with more energy than `BAD`.
    pub wide: Persistence,
    /// Triangles with more energy than this try pairs of moves too.
    pub pairs_above: f32,
}

/// The energy of a triangle with a side half as long again as it should be.
pub(super) const BAD: f32 = 0.4;

/// Each level takes about twice as long as the one before. The last is for `primal` mode alone.
const EFFORTS: [Effort; 6] = [
    Effort {
        rounds: 3,
        try_above: 0.15,
        worthwhile: 1e-3,
        persistence: Persistence { tolerance: -2.0, breadth: 2, second_moves: 0, patience: 1.0 },
        wide: Persistence { tolerance: 3.0, breadth: 3, second_moves: 0, patience: 1.0 },
        pairs_above: 30.0,
    },
    Effort {
        rounds: 5,
        try_above: 0.12,
        worthwhile: 5e-4,
        persistence: Persistence { tolerance: -1.5, breadth: 2, second_moves: 0, patience: 1.0 },
        wide: Persistence { tolerance: 3.0, breadth: 3, second_moves: 0, patience: 1.0 },
        pairs_above: 30.0,
    },
    Effort {
        rounds: 6,
        try_above: 0.11,
        worthwhile: 3e-4,
        persistence: Persistence { tolerance: 0.5, breadth: 3, second_moves: 0, patience: 2.0 },
        wide: Persistence { tolerance: 6.0, breadth: 6, second_moves: 0, patience: 2.0 },
        pairs_above: 3.0,
    },
    Effort {
        rounds: 8,
        try_above: 0.06,
        worthwhile: 1e-4,
        persistence: Persistence { tolerance: 1.5, breadth: 3, second_moves: 0, patience: 3.0 },
        wide: Persistence { tolerance: 6.0, breadth: 6, second_moves: 0, patience: 3.0 },
        pairs_above: 3.0,
    },
    Effort {
        rounds: 12,
        try_above: 0.03,
        worthwhile: 5e-5,
        persistence: Persistence { tolerance: 2.0, breadth: 3, second_moves: 0, patience: 8.0 },
        wide: Persistence { tolerance: 6.0, breadth: 6, second_moves: 0, patience: 8.0 },
        pairs_above: 3.0,
    },
    Effort {
        rounds: 18,
        try_above: 0.02,
        worthwhile: 3e-5,
        persistence: Persistence { tolerance: 2.5, breadth: 4, second_moves: 0, patience: 10.0 },
        wide: Persistence { tolerance: 6.0, breadth: 8, second_moves: 0, patience: 10.0 },
        pairs_above: 3.0,
    },
];

impl Effort {
    pub fn of(plan: &Plan) -> &'static Self {
        // Without weights, more has to come from the connectivity.
        let level = plan.effort + usize::from(plan.mode == Mode::Primal);
        &EFFORTS[level - 1]
    }
}

/// What the last stage adds to the triangles' energy, and how long it goes on.
#[derive(Clone, Copy)]
pub(super) struct Centring {
    /// The costs of a cell's squared offset and strain, each times its area.
    pub offset: f32,
    pub strain: f32,
    pub evaluations: usize,
}

/// The height of the triangles' barriers while cells are centred.
pub(super) const CENTRING_STIFFNESS: f32 = 400.0;
/// The evaluations at each level of `effort`, as multiples of a preset's own, which are for the default.
const CENTRING_EFFORTS: [f32; 5] = [0.6, 1.0, 1.6, 3.0, 6.0];

impl Centring {
    /// An icosahedral grid needs no other stage, and its spacing is only a mean.
    const ICOSAHEDRAL: Self = Self { offset: 3000.0, strain: 300.0, evaluations: 40 };

    pub fn for_run(run: &Run) -> Self {
        let usual = Preset::for_run(run).centring;
        if run.task.origin != Origin::Coarse {
            return usual.at_effort(&run.task.plan);
        }
        let [offset, strain] =
            [usual.offset, usual.strain].map(|cost| COARSE_CENTRING_SHARE * cost);
        Self { offset, strain, evaluations: COARSE_EVALUATIONS }
    }

    pub fn for_icosahedral(plan: &Plan) -> Self {
        Self::ICOSAHEDRAL.at_effort(plan)
    }

    fn at_effort(self, plan: &Plan) -> Self {
        Self {
            evaluations: (self.evaluations as f32 * CENTRING_EFFORTS[plan.effort - 1]) as usize,
            ..self
        }
    }

    /// The second derivatives of these costs on regular hexagons, in one site's position and weight.
    pub fn curvatures(&self) -> [f32; 2] {
        [0.55 * self.offset + 1.4 * self.strain, 0.08 * self.offset + 0.15 * self.strain]
    }
}

/// A change of connectivity must gain this much.
pub(super) const LEAST_GAIN: f32 = 1e-3;

/// Annealing has as many rounds as visit so many cells in all, within these bounds. No level of `effort`
/// changes it, since another lattice could by chance be a worse one.
pub(super) const ANNEALED_CELLS: usize = 25_000;
pub(super) const ANNEALING_ROUNDS: [usize; 2] = [3, 60];
/// The most that a move may lose at first, and the share of the rounds in which that falls to nothing. Fewer
/// rounds than these would not cool the lattice again, so they start cold.
pub(super) const HEAT: f32 = 0.3;
pub(super) const HOT_SHARE: f32 = 0.8;
pub(super) const HOT_FROM_ROUNDS: usize = 20;
const ANNEALING_DEFECT_COST: f32 = 0.3;
/// The cost of a further vertex, for each share by which there are too many.
pub(super) const CROWDING_COST: f32 = 20.0;
pub(super) const ANNEALING: Persistence =
    Persistence { tolerance: 2.0, breadth: 3, second_moves: 0, patience: 8.0 };
pub(super) const ANNEALING_SWEEPS: usize = 4;
pub(super) const ANNEALING_WORTHWHILE: f32 = 1e-4;
/// While a coarse level is centred: the factor on its walls, its shortest edge, and its evaluations.
const COARSE_ROOM: f32 = 3.0;
const COARSE_SHORTEST: f32 = 0.75;
const COARSE_EVALUATIONS: usize = 30;
/// Its cells are further off centre by nature, so the same costs would pull harder against the spacing.
const COARSE_CENTRING_SHARE: f32 = 0.2;

pub(super) const POLISH_ROUNDS: usize = 7;
/// A triangle this far past a barrier is an offender, which the polish goes after.
pub(super) const OFFENCE: f32 = 0.08;
/// With more offenders than this the polish runs in patches, and with fewer in a spot round each.
pub(super) const FEW_OFFENDERS: usize = 400;
/// In the polish, a vertex that gains less than this goes to sleep.
pub(super) const POLISH_WORTHWHILE: f32 = 1e-3;
/// Among many offenders, single moves cure enough.
pub(super) const POLISH_MANY: Persistence =
    Persistence { tolerance: 12.0, breadth: 8, second_moves: 0, patience: 4.0 };
/// The few that are left have resisted those.
pub(super) const POLISH_FEW: Persistence =
    Persistence { tolerance: 12.0, breadth: 8, second_moves: 3, patience: 4.0 };
/// The dearest search goes to so many of the worst, if they are this far past a barrier.
pub(super) const POLISH_WORST: Persistence =
    Persistence { tolerance: 30.0, breadth: 16, second_moves: 6, patience: 16.0 };
pub(super) const WORST_COUNT: usize = 30;
pub(super) const SEVERE_OFFENCE: f32 = 3.0 * OFFENCE;
/// The sweeps of a guarded run, and the gain below which a vertex sleeps in them.
pub(super) const GUARDED_SWEEPS: u32 = 24;
pub(super) const GUARDED_WORTHWHILE: f32 = 1e-4;

/// The cost of a squared gap, in spacings, along one spacing of a line that draws edges to itself.
pub(super) const PULL: f32 = 6.0;
/// The height of the barriers meanwhile, and the shortest edge.
const PULL_STIFFNESS: f32 = 10_000.0;
const PULL_SHORTEST: f32 = 0.72;
pub(super) const PULL_SWEEPS: usize = 8;
pub(super) const PULL_WORTHWHILE: f32 = 2e-3;

/// In the rescue: the height of the barriers, and what a poorly staggered triangle costs besides.
const RESCUE_STIFFNESS: f32 = 5000.0;
pub(super) const STAGGER_COST: f64 = 300.0;
/// Along a cleaned coast, so does one whose `qt` is under the second, but less.
pub(super) const THINNESS_COST: f64 = 60.0;
pub(super) const RESCUE_QT: f64 = 0.7;
/// After so many tries at a triangle, edges may be this short for its sake.
pub(super) const RESCUE_STRICT_TRIES: usize = 30;
pub(super) const RESCUE_SHORTEST: f32 = 0.58;
/// It also goes after a side of fewer or more spacings than these, and a dual vertex that rounding could put outside.
pub(super) const RESCUE_LENGTHS: std::ops::Range<f64> = 0.52..1.75;
pub(super) const LEAST_INSIDE: f64 = 1e-6;
/// What is left of the costs of size.
const RESCUE_SIZE_SHARE: f32 = 0.03;
/// The most tries at a triangle, moves in a try, and passes of relaxation after a move.
pub(super) const RESCUE_TRIES: usize = 400;
pub(super) const RESCUE_MOVES: usize = 14;
pub(super) const RESCUE_PASSES: usize = 8;
pub(super) const RESCUE_WORTHWHILE: f32 = 0.1;
