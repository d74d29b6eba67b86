//! A linear programme small enough to solve by visiting every corner.
//!
//! The corners of `Σ dutyᵢ · columnᵢ = goal` with duties from 0 to 1 have at most three duties
//! strictly between. Least squares finds those, so a goal on the very edge of a gamut, or a
//! gamut with no area, needs no special case.

pub(crate) type Vector = [f64; 3];

const TOLERANCE: f64 = 1e-9;
/// A duty this near to 0 or 1 is rounding error.
const SNAP: f64 = 1e-7;

fn dot(a: Vector, b: Vector) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn minus(a: Vector, times: f64, b: Vector) -> Vector {
    std::array::from_fn(|axis| a[axis] - times * b[axis])
}

/// The amounts of independent `columns` that add up to `goal`, if any do.
pub(crate) fn amounts(columns: &[Vector], goal: Vector) -> Option<Vec<f64>> {
    let Some((&first, rest)) = columns.split_first() else {
        return (dot(goal, goal).sqrt() < TOLERANCE).then(Vec::new);
    };
    let length_squared = dot(first, first);
    if length_squared.sqrt() < TOLERANCE {
        return None;
    }
    let along = |vector| dot(vector, first) / length_squared;
    let across = |vector| minus(vector, along(vector), first);
    let mut found = amounts(&rest.iter().copied().map(across).collect::<Vec<_>>(), across(goal))?;
    let left = rest.iter().zip(&found).fold(goal, |left, (&column, &n)| minus(left, n, column));
    found.insert(0, along(left));
    Some(found)
}

/// The duties that meet `goal` with the greatest `Σ dutyᵢ · worthᵢ`. Columns are about 1 long.
pub(crate) fn best(columns: &[Vector], goal: Vector, worth: &[f64]) -> Option<Vec<f64>> {
    let count = columns.len();
    let members = |set: u32| (0..count).filter(move |index| set >> index & 1 == 1);
    let corner = |free: u32, full: u32| {
        let left = members(full).fold(goal, |left, index| minus(left, 1.0, columns[index]));
        let found = amounts(&members(free).map(|index| columns[index]).collect::<Vec<_>>(), left)?;
        let mut duties: Vec<f64> = (0..count).map(|index| f64::from(full >> index & 1)).collect();
        for (index, duty) in members(free).zip(found) {
            if !(-TOLERANCE..=1.0 + TOLERANCE).contains(&duty) {
                return None;
            }
            duties[index] =
                if (duty - duty.round()).abs() < SNAP { duty.round().abs() } else { duty };
        }
        Some(duties)
    };
    let total = |duties: &Vec<f64>| duties.iter().zip(worth).map(|(d, w)| d * w).sum::<f64>();

    let sets = || 0..1_u32 << count;
    sets()
        .filter(|free| free.count_ones() <= 3)
        .flat_map(|free| sets().filter(move |full| full & free == 0).map(move |full| (free, full)))
        .filter_map(|(free, full)| corner(free, full))
        .max_by(|a, b| total(a).total_cmp(&total(b)))
}
