//! Finding blunders: least trimmed squares (Rousseeuw and Van Driessen 2006) picks the best three
//! quarters of the points, and then every point that passes the outlier test comes back.
//!
//! The trials are drawn from a fixed seed over sorted points, so the result is repeatable.

use super::Settings;
use super::design::{Design, Equations, radius_for};
use super::diagnostics::{SIGNIFICANCE, Scatter};
use super::least_squares::Factors;
use super::points::{Point, Points, difference, squared_length};
use crate::host::check_interrupts;

/// The search runs on a sample of this many points.
const SAMPLE: usize = 400;
const MOST_TRIALS: usize = 1500;
const MOST_ROUNDS: usize = 30;

type Solution = Vec<Vec<f64>>;

/// SplitMix64. Written out, so that no library's update can change a fit.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % limit as u64) as usize
    }
}

/// Which points to keep. Where there are too few to tell, all.
pub fn keep(settings: &Settings, points: Points<'_>) -> Vec<bool> {
    search(settings, points).unwrap_or_else(|| vec![true; points.count()])
}

fn search(settings: &Settings, points: Points<'_>) -> Option<Vec<bool>> {
    let (count, random) = (points.count(), &mut Random(0));
    let size = count.min(SAMPLE);
    let stratum = |k: usize| k * count / size;
    let mut sample: Vec<_> =
        (0..size).map(|k| points.get(stratum(k) + random.below(stratum(k + 1) - stratum(k)))).collect();
    let design = centred_on_bulk(settings, &sample);
    if count < design.points_needed() + 2 {
        return None;
    }

    // A source far from the rest bends a high degree to itself, so a plane finds those first.
    let plane = Design { degree: 1, ..design };
    let mut solution = trimmed_fit(&plane, &sample, None, random)?;
    let mut is_candidate = vec![true; count];
    if design.degree > 1 {
        let typical =
            quantile(sample.iter().map(|point| miss_squared(&plane, &solution, point)).collect(), 0.5);
        let is_plausible = |point: &Point| {
            let from_centre = squared_length(plane.observed(point));
            miss_squared(&plane, &solution, point) <= (400.0 * typical).max(0.01 * from_centre)
        };
        if points.iter().filter(is_plausible).count() >= design.points_needed() {
            is_candidate = points.iter().map(|point| is_plausible(&point)).collect();
            sample.retain(is_plausible);
        }
    }
    for degree in 2..=design.degree {
        let start = best_points(
            &Design { degree: degree - 1, ..design },
            &solution,
            &sample,
            core_size(&design, sample.len()),
        );
        solution = trimmed_fit(&Design { degree, ..design }, &sample, Some(start.0), random)?;
    }

    let scores = || {
        points
            .iter()
            .zip(&is_candidate)
            .map(|(point, &is)| if is { score(&design, &solution, &point) } else { f64::INFINITY })
    };
    let core = core_size(&design, is_candidate.iter().filter(|&&is| is).count());
    let limit = *scores().collect::<Vec<_>>().select_nth_unstable_by(core - 1, f64::total_cmp).1;
    let mut kept: Vec<bool> = scores().map(|score| score <= limit).collect();
    for _ in 0..MOST_ROUNDS {
        if !readmit(&design, points, &is_candidate, &mut kept)? {
            break;
        }
    }
    Some(kept)
}

fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let index = (values.len() as f64 * share) as usize;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}

fn centred_on_bulk(settings: &Settings, sample: &[Point]) -> Design {
    let design = Design::at_origin(settings);
    let median = |of: &dyn Fn(&Point) -> [f64; 3]| {
        [0, 1, 2].map(|i| quantile(sample.iter().map(|point| of(point)[i]).collect(), 0.5))
    };
    let centre = median(&|point| design.corrected(point.from));
    let distances =
        sample.iter().map(|point| squared_length(difference(design.corrected(point.from), centre)).sqrt());
    Design {
        centre,
        radius: radius_for(2.0 * quantile(distances.collect(), 0.7)),
        target_centre: median(&|point| point.to),
        ..design
    }
}

fn core_size(design: &Design, count: usize) -> usize {
    (count - count / 4).max((count + design.points_needed()).div_ceil(2)).min(count)
}

fn miss_squared(design: &Design, solution: &Solution, point: &Point) -> f64 {
    let mut equations = Equations::default();
    design.fill(point.from, &mut equations);
    // The minimum turns NaN, from an overflow, into infinity.
    squared_length(design.residual(point, &equations, solution)).min(f64::INFINITY)
}

fn score(design: &Design, solution: &Solution, point: &Point) -> f64 {
    point.weight * miss_squared(design, solution, point)
}

/// The `size` points that fit best, and the sum of their scores.
fn best_points(design: &Design, solution: &Solution, points: &[Point], size: usize) -> (Vec<Point>, f64) {
    let mut scored: Vec<_> = points.iter().map(|point| (score(design, solution, point), *point)).collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    (
        scored[..size].iter().map(|(_, point)| *point).collect(),
        scored[..size].iter().map(|(score, _)| score).sum(),
    )
}

fn solve(design: &Design, points: &[Point]) -> Option<Solution> {
    Some(Factors::new(design, points.iter().copied()))
        .filter(Factors::is_solvable)
        .map(|factors| factors.solution())
}

fn trimmed_fit(
    design: &Design,
    sample: &[Point],
    start: Option<Vec<Point>>,
    random: &mut Random,
) -> Option<Solution> {
    let (needed, core) = (design.points_needed(), core_size(design, sample.len()));
    if sample.len() < needed {
        return None;
    }
    // Refitting to the points that fit best never makes the sum worse.
    let concentrate = |mut solution: Solution, steps: usize| {
        let (mut points, mut sum) = best_points(design, &solution, sample, core);
        for _ in 0..steps {
            let Some(next) = solve(design, &points) else { break };
            let (next_points, next_sum) = best_points(design, &next, sample, core);
            if next_sum >= sum {
                break;
            }
            (solution, points, sum) = (next, next_points, next_sum);
        }
        (sum, solution)
    };
    // Enough that one trial is free of blunders, but for a chance in a million.
    let clean: f64 = (0..needed).map(|k| (core - k) as f64 / (sample.len() - k) as f64).product();
    let trials = ((14.0 / clean) as usize).clamp(50, MOST_TRIALS);
    let mut shuffled = sample.to_vec();
    let mut found = Vec::new();
    for _ in 0..trials {
        check_interrupts();
        (0..needed).for_each(|k| shuffled.swap(k, k + random.below(sample.len() - k)));
        found.extend(solve(design, &shuffled[..needed]).map(|solution| concentrate(solution, 1)));
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let given = start.iter().map(Vec::as_slice).chain([sample]).filter_map(|points| solve(design, points));
    let finalists = found.into_iter().take(10).map(|(_, solution)| solution).chain(given);
    finalists
        .map(|solution| concentrate(solution, MOST_ROUNDS))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, solution)| solution)
}

/// Brings back the candidates that agree with the kept points, and says whether there were any.
fn readmit(design: &Design, points: Points<'_>, is_candidate: &[bool], kept: &mut [bool]) -> Option<bool> {
    let core = points.only(kept);
    let factors = Some(Factors::new(design, core.iter())).filter(Factors::is_solvable);
    let Some(factors) = factors else {
        // The best points may all lie on one line. Nothing can then be said against the others.
        kept.copy_from_slice(is_candidate);
        return Some(false);
    };
    let (solution, root) = (factors.solution(), factors.root());
    let scatter = Scatter {
        design: *design,
        root: &root,
        squares: factors.squares(),
        redundancy: (core.count() * design.model.dimensions()).checked_sub(design.parameters())? as f64,
        rounding: super::assemble::rounding(core),
        significance: SIGNIFICANCE,
    };
    let (mut equations, mut changed) = (Equations::default(), false);
    for ((point, &is_candidate), is_kept) in points.iter().zip(is_candidate).zip(kept) {
        if is_candidate && !*is_kept {
            design.fill(point.from, &mut equations);
            let components =
                scatter.components(&equations, design.residual(&point, &equations, &solution), point.weight);
            *is_kept = !scatter
                .ratio_outside(&components, point.weight)
                .is_some_and(|ratio| scatter.is_outlier(ratio));
            changed |= *is_kept;
        }
    }
    Some(changed)
}
