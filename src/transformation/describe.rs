//! A transformation for people to read: flat parameters, named ellipsoids, grids by checksum.

use serde_json::{Map, Value, json};

use super::{End, FitRecord, Operation, Step, Transformation};
use crate::datum::Helmert;
use crate::grid::Grid;
use crate::grid::transdatro::Table;
use crate::polynomial::powers;
use crate::projection::Projection;

impl Transformation {
    pub fn describe(&self) -> Value {
        let extent = self.steps.iter().find_map(|step| match &step.operation {
            Operation::Extent(extent) => Some(json!(extent)),
            _ => None,
        });
        json!({
            "name": self.name,
            "accuracy": self.accuracy,
            "source": self.source,
            "area": self.area().map(|area| json!(area)).or(extent),
            "from": end(&self.from),
            "to": end(&self.to),
            "steps": self.steps.iter().filter(|step| !step.is_check()).map(step).collect::<Vec<_>>(),
            "checks": self.steps.iter().filter(|step| step.is_check()).map(|step| json!(step.operation)).collect::<Vec<_>>(),
        })
    }
}

/// The memory that an operation's grids take.
pub(super) fn grid_bytes(operation: &Operation) -> usize {
    match operation {
        Operation::GridShift(grid) | Operation::Geoid(grid) => {
            grid.lattices.iter().map(|l| size_of_val(&l.values[..])).sum()
        }
        Operation::Transdatro(method) => method
            .quasigeoid
            .iter()
            .chain([&method.distortion])
            .map(|table| size_of_val(&table.lattice.values[..]))
            .sum(),
        _ => 0,
    }
}

/// The fields of all the objects; later ones win.
fn merged<const N: usize>(objects: [Value; N]) -> Value {
    let fields = objects
        .into_iter()
        .flat_map(|object| if let Value::Object(fields) = object { fields } else { Map::new() });
    Value::Object(fields.filter(|(_, value)| !value.is_null()).collect())
}

fn end(end: &End) -> Value {
    let plain = End { projection: None, ..end.clone() };
    merged([json!(plain), json!({"ellipsoid": end.ellipsoid.map(|ellipsoid| ellipsoid.to_string())})])
}

fn helmert(helmert: &Helmert) -> Value {
    let ([tx, ty, tz], [rx, ry, rz]) = (helmert.translation, helmert.rotation);
    json!({
        "tx": tx, "ty": ty, "tz": tz, "rx": rx, "ry": ry, "rz": rz,
        "scale_ppm": helmert.scale_ppm, "convention": helmert.convention, "pivot": helmert.pivot,
    })
}

fn projection(projection: &Projection) -> Value {
    merged([json!(projection), json!({"ellipsoid": projection.ellipsoid.to_string()})])
}

fn grid(grid: &Grid) -> Value {
    let nodes: usize = grid.lattices.iter().map(|lattice| lattice.columns * lattice.rows).sum();
    json!({"sha256": grid.sha256, "sub_grids": grid.lattices.len(), "nodes": nodes, "bounds": grid.lattices[0].bounds()})
}

fn table(table: &Table) -> Value {
    json!({"sha256": table.sha256, "nodes": table.lattice.columns * table.lattice.rows, "bounds": table.lattice.bounds()})
}

fn fit(record: &FitRecord) -> Value {
    let estimates = record.estimates.iter().map(|e| {
        (
            e.name.clone(),
            json!({"value": e.value, "standard_deviation": e.standard_deviation, "unit": e.unit}),
        )
    });
    let mut fields = json!(record.summary);
    fields["model"] = json!(record.model);
    fields["robust"] = json!(record.set_aside.is_some());
    fields["set_aside"] = json!(record.set_aside);
    fields["significance"] = json!(record.significance);
    fields["redundancy"] = json!(record.redundancy);
    fields["estimates"] = Value::Object(estimates.collect());
    if record.without_heights {
        fields["heights"] = json!("all counted as 0");
    }
    fields
}

fn step(step: &Step) -> Value {
    let (method, parameters) = match &step.operation {
        Operation::Area(_) | Operation::Extent(_) => ("area", Value::Null),
        Operation::PrimeMeridian(lon) => ("prime_meridian", json!({"longitude": lon})),
        Operation::Projection(p) => ("projection", projection(p)),
        Operation::Geocentric(ellipsoid) => ("geocentric", json!({"ellipsoid": ellipsoid.to_string()})),
        Operation::Helmert(parameters) => ("helmert", helmert(parameters)),
        Operation::DatumShift(shift) => {
            let ends = json!({"source_ellipsoid": shift.source.to_string(), "target_ellipsoid": shift.target.to_string()});
            ("helmert", merged([ends, helmert(&shift.helmert)]))
        }
        Operation::GridShift(shifts) => ("grid_shift", json!({"grid": grid(shifts), "heights": "unchanged"})),
        Operation::Geoid(heights) => ("geoid", json!({"grid": grid(heights)})),
        Operation::Transdatro(method) => {
            let heights = if method.quasigeoid.is_some() { "converted" } else { "unchanged" };
            (
                "transdatro",
                json!({"grid": table(&method.distortion), "geoid": method.quasigeoid.as_ref().map(table), "heights": heights}),
            )
        }
        Operation::Stereo70Coefficients => {
            ("stereo70_coefficients", json!({"datum_shift": "none", "heights": "unchanged"}))
        }
        Operation::Polynomial(polynomial) => {
            let terms = powers(polynomial.degree).zip(&polynomial.terms);
            let terms: Vec<_> =
                terms.map(|((i, j), [x, y])| json!({"u_power": i, "v_power": j, "x": x, "y": y})).collect();
            (
                "polynomial",
                merged([json!(polynomial.scaling), json!({"degree": polynomial.degree, "terms": terms})]),
            )
        }
    };
    merged([
        json!({"method": method, "name": step.name, "inverse": step.inverse, "fit": step.fit.as_deref().map(fit)}),
        parameters,
    ])
}
