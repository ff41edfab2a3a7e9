//! A spacing that is given at some places, and grows steadily away from them.

use std::ops::Range;

use super::{Limits, Space};
use crate::context::Context;
use crate::crs::{Axes, Transform};
use crate::error::{Result, warning};
use crate::geometry::{Bounds, MAX_COORDINATE, Point, Surface};
use crate::memory;
use crate::options::Settings;

/// So many cones are searched one by one.
const LEAF: usize = 8;
/// Along a line, cones stand this many of their own lengths apart.
const STEP: f64 = 0.5;

/// A length that holds within a radius of a place.
#[derive(Clone, Copy)]
pub(crate) struct Cone {
    pub place: Point,
    pub length: f64,
    pub radius: f64,
}

/// A run of cones, with the box round their positions and the least that they can give.
#[derive(Clone, Copy, Default)]
struct Cluster {
    corners: [[f64; 3]; 2],
    length: f64,
    radius: f64,
}

/// The lower envelope of cones, in a balanced tree. Cluster k has the halves 2k and 2k + 1.
#[derive(Clone)]
pub(crate) struct Cones {
    pub axes: Axes,
    cones: Vec<([f64; 3], Cone)>,
    clusters: Vec<Cluster>,
    limits: Limits,
}

fn apart(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|k| (a[k] - b[k]) * (a[k] - b[k])).sum::<f64>().sqrt()
}

fn halves(index: usize, run: &Range<usize>) -> [(usize, Range<usize>); 2] {
    let middle = run.start + run.len() / 2;
    [(2 * index, run.start..middle), (2 * index + 1, middle..run.end)]
}

impl Cone {
    /// Adds cones of one length along a path.
    pub fn along(
        path: &[Point],
        length: f64,
        axes: &Axes,
        settings: &Settings,
        cones: &mut Vec<Self>,
    ) -> Result<()> {
        let (space, mut last) = (Space::of(axes), [f64::INFINITY; 3]);
        for ends in
            path.windows(2).map(|pair| [pair[0], pair[1]]).chain(path.last().map(|&end| [end; 2]))
        {
            let steps = (apart(space.position(ends[0]), space.position(ends[1])) / (STEP * length))
                .ceil()
                .max(1.0);
            settings.check_size(STEP * (cones.len() as f64 + steps))?;
            memory::reserve(cones, steps as usize, "points of the spacing")?;
            for place in (0..steps as u32)
                .map(|k| Surface::Plane.between(ends[0], ends[1], f64::from(k) / steps))
            {
                if apart(last, space.position(place)) > 0.5 * STEP * length {
                    last = space.position(place);
                    cones.push(Self { place, length, radius: STEP * length });
                }
            }
        }
        Ok(())
    }

    /// Adds cones that cover what lies inside an odd number of rings, and their sides.
    pub fn within(
        rings: &[Vec<Point>],
        length: f64,
        axes: &Axes,
        settings: &Settings,
        cones: &mut Vec<Self>,
    ) -> Result<()> {
        let (space, mut sides) = (Space::of(axes), Vec::new());
        rings.iter().try_for_each(|ring| Self::along(ring, length, axes, settings, &mut sides))?;
        let border =
            rstar::RTree::bulk_load(sides.iter().map(|cone| space.position(cone.place)).collect());
        let is_inside = |at: Point| {
            let crosses = |pair: &&[Point]| {
                let (a, b) = (pair[0], pair[1]);
                (a.y > at.y) != (b.y > at.y)
                    && at.x < a.x + (at.y - a.y) * (b.x - a.x) / (b.y - a.y)
            };
            rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
        };
        let mut pending = vec![Bounds::of(rings.iter().flatten().copied())];
        while let Some(cell) = pending.pop().filter(|_| !sides.is_empty()) {
            let (place, centre) = (cell.centre(), space.position(cell.centre()));
            let reach = cell
                .corners()
                .into_iter()
                .map(|corner| apart(centre, space.position(corner)))
                .fold(0.0, f64::max);
            let radius =
                border.nearest_neighbor(centre).map_or(0.0, |&nearest| apart(centre, nearest));
            if radius < reach && reach > 2.0 * length {
                pending.extend(cell.corners().map(|corner| Bounds::of([corner, place])));
            } else if is_inside(place) {
                memory::reserve(cones, 1, "points of the spacing")?;
                cones.push(Self { place, length, radius });
            }
        }
        cones.append(&mut sides);
        Ok(())
    }
}

impl Cones {
    /// There is at least one cone.
    pub fn new(cones: Vec<Cone>, axes: Axes, settings: &Settings) -> Result<Self> {
        let gradient = settings.gradient.unwrap_or(Limits::USUAL_GRADIENT);
        Self::with_limits(cones, axes, Limits { least: 0.0, most: f64::MAX, gradient })
    }

    /// Minus the upper envelope of cones that fall away from their places, as far as zero.
    pub fn mirrored(mut cones: Vec<Cone>, axes: Axes, settings: &Settings) -> Result<Self> {
        cones.iter_mut().for_each(|cone| cone.length = -cone.length);
        let gradient = settings.gradient.unwrap_or(Limits::USUAL_GRADIENT);
        Self::with_limits(cones, axes, Limits { least: -MAX_COORDINATE, most: 0.0, gradient })
    }

    fn with_limits(cones: Vec<Cone>, axes: Axes, limits: Limits) -> Result<Self> {
        memory::ensure(
            cones.len(),
            size_of::<([f64; 3], Cone)>() + size_of::<Cluster>(),
            "points of the spacing",
        )?;
        let mut cones = Vec::from_iter(
            cones.into_iter().map(|cone| (Space::of(&axes).position(cone.place), cone)),
        );
        let mut clusters =
            vec![Cluster::default(); 2 * cones.len().div_ceil(LEAF).next_power_of_two()];
        let mut pending = vec![(1, 0..cones.len())];
        while let Some((index, run)) = pending.pop() {
            let own = &mut cones[run.clone()];
            let extreme = |pick: fn(f64, f64) -> f64| {
                [0, 1, 2].map(|k| own.iter().map(|cone| cone.0[k]).fold(f64::NAN, pick))
            };
            let corners = [extreme(f64::min), extreme(f64::max)];
            let length = own.iter().map(|cone| cone.1.length).fold(f64::MAX, f64::min);
            clusters[index] = Cluster {
                corners,
                length,
                radius: own.iter().map(|cone| cone.1.radius).fold(0.0, f64::max),
            };
            if own.len() > LEAF {
                let extent = |k: usize| corners[1][k] - corners[0][k];
                let axis = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
                own.select_nth_unstable_by(own.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
                pending.extend(halves(index, &run));
            }
        }
        Ok(Self { axes, cones, clusters, limits })
    }

    pub fn extent(&self) -> Bounds {
        Bounds::of(self.cones.iter().map(|cone| cone.1.place))
    }

    pub fn converted(&self, way: &Transform) -> Result<Self> {
        let ratio = way.unit_ratio();
        let convert = |(_, cone): &([f64; 3], Cone)| {
            Ok(Cone {
                place: way.checked(cone.place)?,
                length: ratio * cone.length,
                radius: ratio * cone.radius,
            })
        };
        let limits = Limits {
            least: ratio * self.limits.least,
            most: ratio * self.limits.most,
            ..self.limits
        };
        Self::with_limits(
            self.cones.iter().map(convert).collect::<Result<_>>()?,
            way.to.clone(),
            limits,
        )
    }

    pub fn limited(&self, limits: Limits, space: Space, context: &Context) -> Self {
        if matches!(space, Space::Periodic(_)) {
            context.warn(warning!(GradientNotLimited, name: "gradient", "a spacing from shapes does not reach across the seams of a periodic box"
            ));
        }
        let [least, most] = [self.limits.least, self.limits.most]
            .map(|bound| bound.clamp(limits.least, limits.most));
        Self {
            limits: Limits { least, most, gradient: self.limits.gradient.min(limits.gradient) },
            ..self.clone()
        }
    }

    pub fn at(&self, place: Point) -> f64 {
        let (here, Limits { least, most, gradient }) =
            (Space::of(&self.axes).position(place), self.limits);
        let grown = |length: f64, distance: f64| length.max(least) + gradient * distance.max(0.0);
        let bound = |index: usize| {
            let Cluster { corners: [low, high], length, radius } = self.clusters[index];
            grown(length, apart(here, [0, 1, 2].map(|k| here[k].max(low[k]).min(high[k]))) - radius)
        };
        // Each level of the tree leaves one half waiting.
        let (mut best, mut pending, mut count) =
            (most, [const { (0.0, (1, 0..0)) }; usize::BITS as usize], 1);
        pending[0] = (bound(1), (1, 0..self.cones.len()));
        while count > 0 {
            count -= 1;
            let (lowest, (index, run)) = pending[count].clone();
            if lowest >= best {
                continue;
            }
            if run.len() <= LEAF {
                let values = self.cones[run]
                    .iter()
                    .map(|(at, cone)| grown(cone.length, apart(here, *at) - cone.radius));
                best = values.fold(best, f64::min);
            } else {
                let [one, other] = halves(index, &run).map(|half| (bound(half.0), half));
                (pending[count], pending[count + 1]) =
                    if one.0 < other.0 { (other, one) } else { (one, other) };
                count += 2;
            }
        }
        best
    }
}
