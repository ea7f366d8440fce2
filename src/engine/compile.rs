//! From steps to stages, with a change of form wherever one gives what the next does not take.

use super::program::Program;
use crate::error::Result;
use crate::kernel::{
    Block, Cause, Form, Kernel, Lanes, Nature, Position, Refusal, Run, Stage, check_degrees,
};
use crate::normal::Normal;
use crate::operation::Space;
use crate::transformation::{Step, Transformation};

static NOT_DEGREES: Refusal =
    Refusal::fixed(Cause::NotDegrees, "comes out of the fit as something other than degrees", "");

/// Gives a stage that only looks at points on the source side of a step's operation, to warn of them.
pub type Adviser = fn(&Transformation, &Step) -> Option<Stage>;

/// It is an error if the steps do not lead from the one end to the other.
pub fn compile(t: &Transformation, adviser: Adviser) -> Result<Program> {
    let (mut stages, mut coordinates) = (Vec::new(), t.from.coordinates());
    for step in &t.steps {
        let mut own = step.operation.method().stages(coordinates, step.inverse)?;
        if let Some(advice) = adviser(t, step) {
            own.insert(if step.inverse { own.len() } else { 0 }, advice);
        }
        stages.extend(own);
        coordinates = coordinates.through(step.signature())?;
    }
    coordinates.read_as(t.to.space, t.to.ellipsoid)?;
    Ok(Program::new(t, linked(stages, form_of(t.from.space), form_of(t.to.space))))
}

/// The form in which users give and get such coordinates.
fn form_of(space: Space) -> Form {
    match space {
        Space::Geographic => Form::Degrees,
        Space::Geocentric => Form::Cartesian,
        Space::Projected => Form::Grid,
        Space::Plane => Form::Plane,
    }
}

fn linked(stages: Vec<Stage>, first: Form, last: Form) -> Vec<Stage> {
    // An area is tested on a normal. If the next stage that moves the point wants degrees, the area
    // gets a copy, since the way to a normal and back would cost time and the last bits.
    let (mut next_wanted, mut wanted) = (last, Vec::with_capacity(stages.len()));
    for stage in stages.iter().rev() {
        if !stage.is_area() {
            next_wanted = stage.takes;
        }
        wanted.push(next_wanted);
    }

    let (mut linked, mut form) = (Vec::new(), first);
    for (mut stage, next_wanted) in stages.into_iter().zip(wanted.into_iter().rev()) {
        if stage.takes == Form::Normal && form != Form::Normal && next_wanted != Form::Normal {
            let kernel = Box::new(OnCopyAsNormal(stage.kernel));
            stage = Stage { takes: Form::Degrees, gives: Form::Degrees, kernel, ..stage };
        }
        linked.extend(changes_of_form(form, stage.takes));
        form = stage.gives;
        if stage.nature != Nature::Identity {
            linked.push(stage);
        }
    }
    linked.extend(changes_of_form(form, last));
    linked
}

/// The signatures have shown that the two forms can stand for each other.
fn changes_of_form(held: Form, wanted: Form) -> Vec<Stage> {
    let mut stages = Vec::new();
    if held == Form::Plane && matches!(wanted, Form::Degrees | Form::Normal) {
        let in_range = |p: Position| check_degrees(p.x, p.y, p.height).is_ok().then_some(p);
        stages.push(Stage::point_by_point([held, Form::Degrees], &NOT_DEGREES, in_range));
    }
    if held != Form::Normal && wanted == Form::Normal {
        stages.push(Stage::always([Form::Degrees, wanted], Nature::Smooth, as_normal));
    }
    if held == Form::Normal && wanted != Form::Normal {
        stages.push(Stage::always(
            [held, Form::Degrees],
            Nature::Smooth,
            #[inline(always)]
            |p| p.with_xy([p.normal().lon(), p.normal().lat()]),
        ));
    }
    stages
}

#[inline(always)]
fn as_normal(degrees: Position) -> Position {
    degrees.with_normal(Normal::from_degrees(degrees.x, degrees.y))
}

/// Runs a test of normals on points that stay in degrees.
struct OnCopyAsNormal(Box<dyn Kernel>);

impl Kernel for OnCopyAsNormal {
    fn point(&self, position: &mut Position, run: &mut Run) -> std::result::Result<(), &Refusal> {
        self.0.point(&mut as_normal(*position), run)
    }

    fn block(&self, block: &mut Block, run: &mut Run) -> bool {
        self.0.block(&mut as_normals(*block), run)
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn as_normals(mut block: Block) -> Block {
    block.each(
        #[inline(always)]
        |p| (as_normal(p), true),
    );
    block
}
