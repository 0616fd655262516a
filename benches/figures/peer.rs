//! Clarabel on the Eisenberg-Gale program, beside this solver on the same markets.

use clarabel::algebra::CscMatrix;
use clarabel::solver::SupportedConeT::{ExponentialConeT, NonnegativeConeT};
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus};
use rand::{Rng, SeedableRng};
use stackelscope::{Market, Utility};

use crate::sparse::{Pairs, Values, ratings};
use crate::{duration, timed};

struct Case {
    name: String,
    valuations: Vec<Vec<f64>>,
    budgets: Vec<f64>,
    /// The same valuations, if this solver is to be given them as pairs.
    pairs: Option<Pairs>,
}

fn sparse(values: Values) -> Case {
    let pairs = ratings(2000, 1000, 10, values);
    let mut valuations = vec![vec![0.0; 1000]; 2000];
    for &(buyer, good, value) in &pairs {
        valuations[buyer][good] = value;
    }
    Case {
        name: format!("2000×1000, {} pairs, {values:?}", pairs.len()),
        valuations,
        budgets: vec![1.0; 2000],
        pairs: Some(pairs),
    }
}

fn random(buyers: usize, goods: usize) -> Case {
    let mut generator = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let mut draw = |count: usize, low: f64| {
        (0..count).map(|_| low + 10.0 * f64::from(generator.next_u32()) / 2f64.powi(32)).collect()
    };
    Case {
        name: format!("{buyers}×{goods}"),
        pairs: None,
        budgets: draw(buyers, 10.0),
        valuations: (0..buyers).map(|_| draw(goods, 5.0)).collect(),
    }
}

fn from_table(table: &str) -> Case {
    let row =
        |line: &str| line.split(',').map(|cell| cell.trim().parse().expect("the table has only numbers")).collect();
    let valuations: Vec<Vec<f64>> = table.lines().skip(1).map(row).collect();
    Case {
        name: format!("table, {}×{}", valuations.len(), valuations[0].len()),
        pairs: None,
        budgets: vec![1.0; valuations.len()],
        valuations,
    }
}

/// max Σ b_i t_i under exp(t_i) <= v_i·x_i, Σ_i x_ij <= 1 and x >= 0. The supply rows' duals are the prices.
/// As in this solver, budgets are scaled, each row's largest valuation is 1, and zeros get no variable.
fn clarabel(case: &Case) -> (Vec<f64>, SolverStatus) {
    let (buyers, goods) = (case.budgets.len(), case.valuations[0].len());
    let pairs = case.valuations.iter().flatten().filter(|&&value| value > 0.0).count();
    let cone = |buyer: usize| goods + pairs + 3 * buyer;
    let (mut starts, mut rows, mut entries) = (vec![0], Vec::new(), Vec::new());
    for (buyer, values) in case.valuations.iter().enumerate() {
        let most = values.iter().copied().fold(0.0, f64::max);
        for (good, value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
            rows.extend([good, goods + starts.len() - 1, cone(buyer) + 2]);
            entries.extend([1.0, -1.0, -value / most]);
            starts.push(rows.len());
        }
    }
    let mut sides = vec![0.0; cone(buyers)];
    sides[..goods].fill(1.0);
    for buyer in 0..buyers {
        rows.push(cone(buyer));
        entries.push(-1.0);
        starts.push(rows.len());
        sides[cone(buyer) + 1] = 1.0;
    }
    let mean = case.budgets.iter().sum::<f64>() / buyers as f64;
    let costs: Vec<f64> =
        std::iter::repeat_n(0.0, pairs).chain(case.budgets.iter().map(|budget| -budget / mean)).collect();
    let cones: Vec<_> =
        [NonnegativeConeT(goods + pairs)].into_iter().chain((0..buyers).map(|_| ExponentialConeT())).collect();
    let (no_quadratic, matrix) =
        (CscMatrix::zeros((costs.len(), costs.len())), CscMatrix::new(sides.len(), costs.len(), starts, rows, entries));
    let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
    let mut solver = DefaultSolver::new(&no_quadratic, &costs, &matrix, &sides, &cones, settings)
        .expect("the program is well formed");
    solver.solve();
    (solver.solution.z[..goods].iter().map(|dual| dual * mean).collect(), solver.solution.status)
}

pub fn compare(table: Option<&str>) {
    println!("| linear market | Clarabel | stackelscope | ratio | prices differ by | Clarabel's status |");
    let drawn = [random(5, 8), random(200, 200), random(500, 500), sparse(Values::LogNormal), sparse(Values::Stars)];
    for case in drawn.into_iter().chain(table.map(from_table)) {
        let solve = || {
            let market = match &case.pairs {
                Some(pairs) => Market::from_pairs(Utility::Linear, case.budgets.len(), case.valuations[0].len(), pairs),
                None => Market::new(Utility::Linear, &case.valuations),
            };
            market?.with_budgets(&case.budgets).map(|market| market.equilibrium())
        };
        let (ours, our_time) = timed(|| solve().expect("the market is valid"));
        let ((prices, status), their_time) = timed(|| clarabel(&case));
        let apart =
            ours.prices.iter().zip(&prices).map(|(ours, theirs)| (theirs / ours - 1.0).abs()).fold(0.0, f64::max);
        let (theirs, mine, ratio) = (duration(their_time), duration(our_time), their_time / our_time);
        println!("| {} | {theirs} | {mine} | {ratio:.0}× | {apart:.0e} | {status:?} |", case.name);
        assert!(ours.is_certified() && apart < 1e-3, "the two solvers disagree");
    }
}
