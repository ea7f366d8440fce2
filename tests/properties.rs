//! Seeded properties of the mathematics and of the readers. They need no server.

#[path = "support/readers.rs"]
mod readers;

use geodesy::crs::{Crs, crs_transformation, parse_transformation};
use geodesy::named::{Conversion, Coordinate, Prepared, System};
use geodesy::text::{format_dms, parse_angle, parse_latlon};
use geodesy::transformation::{Checks, Compiled, Xyz};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap();
}

fn heights() -> impl Strategy<Value = Option<f64>> {
    proptest::option::of(-2500.0..4500.0)
}

#[test]
fn format_dms_and_the_parsers_round_trip() {
    check(3000, (-90.0..=90.0, -180.0..=180.0, 0..=9), |(lat, lon, decimals): (f64, f64, i32)| {
        let last_digit = 0.5 * 10f64.powi(-decimals) / 3600.0 + 1e-13;
        let written = |angle, axis| format_dms(angle, axis, decimals).unwrap();
        assert!((parse_angle(&written(lon, None)).unwrap() - lon).abs() <= last_digit);
        let [north, east] =
            parse_latlon(&format!("{} {}", written(lon, Some("lon")), written(lat, Some("lat")))).unwrap();
        assert!((north - lat).abs() <= last_digit && (east - lon).abs() <= last_digit);
    });
}

/// Each range reaches beyond the area, so that refusals and zone borders are compared too.
#[test]
fn tiles_stay_within_a_micrometre_of_the_exact_path_and_refuse_the_same_points() {
    let (gk, utm) = (System::GaussKruger(None), System::Utm(None, None));
    for (preset, from, to, north, east) in [
        ("belgrade", System::Degrees, gk, 41.0..47.0, 18.0..24.0),
        ("croatia", System::Degrees, gk, 41.0..48.0, 12.0..21.0),
        ("kosovo", gk, System::Degrees, 4.5e6..4.9e6, 7.3e6..7.7e6),
        ("bosnia", gk, utm, 4.6e6..5.1e6, 6.2e6..6.8e6),
        ("serbia", System::Utm(Some(34), Some(false)), gk, 4.6e6..5.2e6, 2e5..8e5),
        ("romania", System::Stereo70, System::Degrees, 1e5..9e5, 0.0..11e5),
        ("romania", System::Degrees, System::Stereo70, 42.0..50.0, 19.0..33.0),
    ] {
        let shift = Prepared::new(parse_transformation(preset).unwrap()).unwrap();
        let conversion = match preset {
            "romania" => Conversion::stereo70("", to == System::Degrees, &shift).unwrap(),
            _ => Conversion::balkan("", from, to, &shift).unwrap(),
        };
        let (micrometre, differing) =
            (if to == System::Degrees { 1e-6 / 111_700.0 } else { 1e-6 }, std::cell::Cell::new(0));
        check(5000, (north, east, heights()), |(north, east, height)| {
            let given = Coordinate { north, east, height };
            let (tiled, exact) = (conversion.convert(given), conversion.run(given, Checks::Usual));
            assert_eq!(tiled.is_ok(), exact.is_ok());
            if let (Ok(tiled), Ok(exact)) = (tiled, exact) {
                let (a, b) = (tiled.coordinate, exact.coordinate);
                assert!((a.north - b.north).hypot(a.east - b.east) < micrometre);
                assert!((a.height.unwrap_or(0.0) - b.height.unwrap_or(0.0)).abs() < 1e-6);
                assert_eq!((tiled.zone, a.height.is_some()), (exact.zone, height.is_some()));
                differing.set(differing.get() + usize::from(a.north != b.north));
            }
        });
        assert!(differing.get() > 500, "{preset}: tiles were hardly used");
    }
}

fn between(source: u32, target: u32, shift: Option<&str>) -> Compiled {
    let ([source, target], shift) = (
        [source, target].map(|code| Crs::from_epsg(code).unwrap()),
        shift.map(|name| parse_transformation(name).unwrap()),
    );
    Compiled::new(crs_transformation(&source, &target, shift.as_ref(), None).unwrap()).unwrap()
}

#[test]
fn results_do_not_depend_on_what_ran_before() {
    let used = between(4326, 6316, Some("serbia"));
    check(300, (18.0..24.0, 41.0..47.0, heights()), |(x, y, z)| {
        let run = |t: &Compiled, checks| t.apply(Xyz { x, y, z }, checks).ok();
        let found = run(&used, Checks::Usual);
        assert_eq!(found, run(&between(4326, 6316, Some("serbia")), Checks::Usual));
        assert_eq!(found.is_some(), run(&used, Checks::Quiet).is_some());
        assert!(
            found.zip(run(&used, Checks::Quiet)).is_none_or(|(a, b)| (a.x - b.x).hypot(a.y - b.y) < 1e-6)
        );
    });
}

#[test]
fn vector_instructions_give_the_bits_of_single_points() {
    for t in [
        between(4326, 32634, None),
        between(4179, 3844, None),
        Compiled::new(parse_transformation("serbia").unwrap()).unwrap(),
    ] {
        check(
            100,
            proptest::collection::vec([20.0..23.0, 43.0..46.0, -100.0..6000.0], 1..70),
            |points: Vec<[f64; 3]>| {
                let mut vertices = points.concat();
                assert!(t.apply_all(&mut vertices, 3, true).is_ok());
                let singly =
                    points.iter().map(|&[x, y, z]| t.apply(Xyz { x, y, z: Some(z) }, Checks::Usual).unwrap());
                assert_eq!(vertices, singly.flat_map(|p| [p.x, p.y, p.z.unwrap()]).collect::<Vec<_>>());
            },
        );
    }
}

/// `inputs/` holds each reader's seeds, and what the fuzzer has found.
#[test]
fn readers_survive_their_inputs_and_damaged_copies() {
    for (name, read) in readers::READERS {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(name);
        for entry in std::fs::read_dir(folder).unwrap() {
            let input = std::fs::read(entry.unwrap().path()).unwrap();
            read(&input);
            check(60, proptest::collection::vec((0..input.len(), any::<u8>()), 1..4), |changes| {
                let mut damaged = input.clone();
                changes.into_iter().for_each(|(at, byte)| damaged[at] = byte);
                read(&damaged);
            });
        }
    }
}
