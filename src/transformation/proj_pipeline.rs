//! A transformation as a PROJ pipeline, with angles in degrees at both ends.

use super::value::Transformation;
use crate::error::Result;
use crate::operation::AngleUnit;

impl Transformation {
    /// It leaves out the areas of use, and refuses an operation that PROJ does not have.
    pub fn to_proj(&self) -> Result<String> {
        let (mut steps, mut unit) = (Vec::new(), AngleUnit::AsGiven);
        for step in self.moving_steps() {
            let forward = step.operation.method().to_proj()?;
            let own = if step.inverse { forward.inverted() } else { forward };
            steps.extend(change_of_unit(unit, own.takes));
            steps.extend(own.steps.into_iter().map(|step| step.forward));
            unit = own.gives;
        }
        steps.extend(change_of_unit(unit, AngleUnit::AsGiven));
        if steps.is_empty() {
            steps.push("+proj=noop".to_owned());
        }
        Ok(format!("+proj=pipeline +step {}", steps.join(" +step ")))
    }
}

fn change_of_unit(held: AngleUnit, wanted: AngleUnit) -> Option<String> {
    let step = match wanted {
        AngleUnit::Radians => "+proj=unitconvert +xy_in=deg +xy_out=rad",
        AngleUnit::AsGiven => "+proj=unitconvert +xy_in=rad +xy_out=deg",
    };
    (held != wanted).then(|| step.to_owned())
}
