//! The residuals of a fit as an SVG picture.

use std::fmt::Write;

use super::diagnostics::{Fitted, Residual};
use super::points::{Point, bounds};
use crate::datum::Geocentric;
use crate::ellipsoid::WGS84;
use crate::error::{Result, shortened};
use crate::host::check_interrupts_at;
use crate::math::{sin_cos_degrees, wrap_longitude};
use crate::transformation::{Model, Transformation};

pub const MAX_PLOTTED: usize = 100_000;

/// In pixels.
const WIDTH: f64 = 1000.0;
const BORDER: f64 = 90.0;
const HEADER: f64 = 60.0;
const FOOTER: f64 = 70.0;

pub struct PlotRow {
    pub label: String,
    pub point: Point,
    pub has_z: bool,
}

/// A control point on the map, at its target coordinates.
struct Mark<'a> {
    label: &'a str,
    place: [f64; 2],
    vector: [f64; 2],
    residual: Residual,
}

impl Mark<'_> {
    fn is_outlier(&self) -> bool {
        self.residual.outlier == Some(true)
    }

    fn length(&self) -> f64 {
        libm::hypot(self.vector[0], self.vector[1])
    }
}

fn marks<'a>(fitted: &Fitted<'_>, rows: &'a [PlotRow]) -> Result<Vec<Mark<'a>>> {
    let mut marks = Vec::with_capacity(rows.len());
    for (index, row) in rows.iter().enumerate() {
        check_interrupts_at(index);
        fitted.check_form(row.has_z)?;
        let residual = fitted.residual(&row.point, row.has_z)?;
        let (mut place, mut vector) =
            ([row.point.to[0], row.point.to[1]], [residual.vector[0], residual.vector[1]]);
        if fitted.record.model == Model::Helmert {
            let normal = Geocentric::new(WGS84).normal_on_surface(row.point.to.map(|metres| metres + 1e-9));
            let along =
                |axis: usize| normal.local_axes()[axis].iter().zip(residual.vector).map(|(a, b)| a * b).sum();
            (place, vector) = ([normal.lon(), normal.lat()], [along(0), along(1)]);
        }
        marks.push(Mark { label: &row.label, place, vector, residual });
    }
    // Outliers and long vectors get their labels first, and the row order has no say.
    marks.sort_by(|a, b| {
        let numbers = |mark: &Mark<'_>| [mark.place, mark.vector].map(|pair| pair.map(f64::to_bits));
        (b.is_outlier().cmp(&a.is_outlier()))
            .then(b.length().total_cmp(&a.length()))
            .then_with(|| (a.label, numbers(a)).cmp(&(b.label, numbers(b))))
    });
    if let Some([lon, lat]) =
        marks.last().map(|mark| mark.place).filter(|_| fitted.record.model.dimensions() == 3)
    {
        const METRES_IN_DEGREE: f64 = 111_200.0;
        for Mark { place, .. } in &mut marks {
            *place = [wrap_longitude(place[0] - lon) * sin_cos_degrees(lat).1, place[1] - lat]
                .map(|degrees| degrees * METRES_IN_DEGREE);
        }
    }
    Ok(marks)
}

/// From map coordinates to pixels.
struct View {
    centre: [f64; 2],
    scale: f64,
    /// Of the map's frame.
    height: f64,
    vector_scale: f64,
    longest_vector: f64,
}

impl View {
    /// Outliers do not set the scales: one mistyped digit would shrink all else to a dot.
    fn new(marks: &[Mark<'_>]) -> Self {
        let any_clean = marks.iter().any(|mark| !mark.is_outlier());
        let clean = || marks.iter().filter(move |mark| !any_clean || !mark.is_outlier());
        let corners = |marks: &mut dyn Iterator<Item = &Mark<'_>>| {
            bounds(marks.map(|mark| [mark.place[0], mark.place[1], 0.0]))
        };
        let [low, high] = corners(&mut clean());
        let reach = 0.5 * (high[0] - low[0]).max(high[1] - low[1]);
        let is_near =
            |mark: &&Mark<'_>| (0..2).all(|i| (low[i] - reach..=high[i] + reach).contains(&mark.place[i]));
        let [low, high] = corners(&mut marks.iter().filter(is_near));
        let scale = (WIDTH - 2.0 * BORDER) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-9);
        let longest_vector = (700.0 / (marks.len() as f64).sqrt()).clamp(14.0, 70.0);
        Self {
            centre: [0, 1].map(|i| 0.5 * (low[i] + high[i])),
            scale,
            height: ((high[1] - low[1]) * scale + 2.0 * BORDER).round(),
            vector_scale: longest_vector / clean().map(Mark::length).fold(1e-7, f64::max),
            longest_vector,
        }
    }

    /// A point off the map is held at its edge.
    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            (0.5 * WIDTH + (x - self.centre[0]) * self.scale).clamp(22.0, WIDTH - 22.0),
            HEADER + (0.5 * self.height - (y - self.centre[1]) * self.scale).clamp(12.0, self.height - 12.0),
        ]
    }
}

/// Text stays text. Characters beyond ASCII become references, so that any encoding can hold them.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => " ".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("&#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
fn round_down(limit: f64) -> f64 {
    let exponent = libm::floor(libm::log10(limit));
    let candidates = [5, 2, 1].into_iter().filter_map(|digit| format!("{digit}e{exponent}").parse().ok());
    candidates.into_iter().find(|&size: &f64| size <= limit).unwrap_or(limit)
}

fn three_digits(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - libm::floor(libm::log10(value))).clamp(0.0, 9.0) } else { 0.0 };
    if value < 1e9 { format!("{value:.*}", decimals as usize) } else { format!("{value:.2e}") }
}

/// The cells of the picture that labels and points have taken.
struct Occupied(std::collections::HashSet<[i32; 2]>);

impl Occupied {
    fn cells([left, top]: [f64; 2], [width, height]: [f64; 2]) -> impl Iterator<Item = [i32; 2]> {
        let span = |start: f64, length: f64| (start / 3.0) as i32..=((start + length) / 3.0) as i32;
        span(left, width).flat_map(move |x| span(top, height).map(move |y| [x, y]))
    }

    fn is_free(&self, corner: [f64; 2], size: [f64; 2]) -> bool {
        corner[0] > 0.0
            && corner[0] + size[0] < WIDTH
            && !Self::cells(corner, size).any(|cell| self.0.contains(&cell))
    }
}

fn draw_marks(svg: &mut String, marks: &[Mark<'_>], view: &View) -> std::fmt::Result {
    let (font, radius) = if marks.len() > 60 { (8.0, 2.0) } else { (13.0, 3.5) };
    let mut occupied =
        Occupied(marks.iter().map(|mark| view.pixel(mark.place).map(|pixel| (pixel / 3.0) as i32)).collect());
    for (index, mark) in marks.iter().enumerate() {
        check_interrupts_at(index);
        let [x, y] = view.pixel(mark.place);
        let class = if mark.is_outlier() {
            "outlier"
        } else if mark.residual.is_unchecked {
            "unchecked"
        } else {
            "point"
        };
        let (label, length) = (shortened(mark.label, 40), mark.length() * view.vector_scale);
        write!(
            svg,
            r#"<g class="{class}"><title>{}: {}</title>"#,
            escaped(&label),
            three_digits(mark.residual.distance)
        )?;
        if length > 1.0 {
            let drawn = length.min(1.25 * view.longest_vector);
            let [along, down] = [mark.vector[0], -mark.vector[1]].map(|part| part / mark.length());
            let (tip_x, tip_y, head) = (x + along * drawn, y + down * drawn, (0.3 * drawn).min(2.0 * radius));
            let dashes = if drawn < length { r#" stroke-dasharray="5 3""# } else { "" };
            write!(svg, r#"<line x1="{x:.1}" y1="{y:.1}" x2="{tip_x:.1}" y2="{tip_y:.1}"{dashes}/>"#)?;
            let barb = |side: f64| {
                format!(
                    "{:.1},{:.1}",
                    tip_x - head * (along + side * down),
                    tip_y - head * (down - side * along)
                )
            };
            write!(svg, r#"<polyline points="{} {tip_x:.1},{tip_y:.1} {}"/>"#, barb(0.45), barb(-0.45))?;
        }
        write!(
            svg,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{}"/>"#,
            if mark.is_outlier() { radius + 2.0 } else { radius }
        )?;

        let text = if mark.is_outlier() {
            format!("{label} ({})", three_digits(mark.residual.distance))
        } else {
            label
        };
        let (size, gap) = ([0.6 * font * text.chars().count() as f64, 0.8 * font], radius + 2.0);
        // The corner opposite the vector is tried first.
        let (left, above) = (mark.vector[0] > 0.0, mark.vector[1] < 0.0);
        let corners =
            [(left, above), (!left, above), (left, !above), (!left, !above)].map(|(left, above)| {
                [
                    if left { x - gap - size[0] } else { x + gap },
                    if above { y - gap - size[1] } else { y + gap },
                ]
            });
        let must_show = mark.is_outlier() || marks.len() <= 60;
        let fallback = must_show.then_some([corners[0][0].min(WIDTH - size[0]).max(0.0), corners[0][1]]);
        if let Some(corner) = corners.into_iter().find(|&corner| occupied.is_free(corner, size)).or(fallback)
        {
            occupied.0.extend(Occupied::cells(corner, size));
            write!(
                svg,
                r#"<text x="{:.1}" y="{:.1}" font-size="{font}">{}</text>"#,
                corner[0],
                corner[1] + size[1],
                escaped(&text)
            )?;
        }
        svg.push_str("</g>\n");
    }
    Ok(())
}

fn draw_legend(svg: &mut String, marks: &[Mark<'_>], view: &View, unit: &str) -> std::fmt::Result {
    let y = HEADER + view.height + 28.0;
    let (map_bar, vector_bar) =
        (round_down(200.0 / view.scale), round_down(1.5 * view.longest_vector / view.vector_scale));
    let exaggeration = three_digits(view.vector_scale / view.scale);
    let bars = [
        (20.0, map_bar * view.scale, format!("scale: {map_bar}{unit}")),
        (
            290.0,
            vector_bar * view.vector_scale,
            format!("residual: {vector_bar}{unit}, exaggerated {exaggeration} times"),
        ),
    ];
    for (x, length, caption) in bars {
        writeln!(
            svg,
            r##"<path d="M{x},{} v5 h{length:.1} v-5" fill="none" stroke="#222" stroke-width="1.5"/>"##,
            y - 8.0
        )?;
        writeln!(svg, r#"<text x="{x}" y="{}">{caption}</text>"#, y + 17.0)?;
    }
    let keys = [
        (marks.iter().any(Mark::is_outlier), "outlier", "outlier; a dashed vector is cut short"),
        (
            marks.iter().any(|mark| mark.residual.is_unchecked && !mark.is_outlier()),
            "unchecked",
            "checked by no other point",
        ),
    ];
    for (row, (_, class, caption)) in keys.into_iter().filter(|(is_used, ..)| *is_used).enumerate() {
        let y = y - 3.0 + 20.0 * row as f64;
        writeln!(
            svg,
            r#"<g class="{class}"><circle cx="720" cy="{}" r="4.5"/><text x="732" y="{y}">{caption}</text></g>"#,
            y - 4.5
        )?;
    }
    Ok(())
}

const STYLE: &str = "text{fill:#222}line,polyline{fill:none;stroke:#1f63b5;stroke-width:1.2}circle{fill:#222}\
    .outlier line,.outlier polyline{stroke:#c8201a;stroke-width:1.6}.outlier circle,.outlier text{fill:#c8201a}\
    .unchecked circle{fill:#fff;stroke:#b36b00;stroke-width:2}";

fn draw(
    title: &str,
    fitted: &Fitted<'_>,
    marks: &[Mark<'_>],
) -> std::result::Result<String, std::fmt::Error> {
    let (view, summary) = (View::new(marks), &fitted.record.summary);
    let (height, unit) =
        (HEADER + view.height + FOOTER, if fitted.record.model.dimensions() == 3 { " m" } else { "" });
    let figure =
        |value: Option<f64>| value.map_or("not known".to_owned(), |value| three_digits(value) + unit);
    let mut svg = String::new();
    writeln!(
        svg,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">
<style>{STYLE}</style>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<rect x="10" y="{HEADER}" width="{}" height="{}" fill="none" stroke="#bbb"/>
<text x="10" y="25" font-size="17" font-weight="bold">Residuals: {}</text>
<text x="10" y="47">{} points, RMSE {}, leave-one-out {}. Vectors show observed minus computed.</text>"##,
        WIDTH - 20.0,
        view.height,
        escaped(&shortened(title, 80)),
        marks.len(),
        figure(summary.rmse),
        figure(summary.loo_rmse),
    )?;
    draw_marks(&mut svg, marks, &view)?;
    draw_legend(&mut svg, marks, &view, unit)?;
    Ok(svg + "</svg>\n")
}

/// There is at least one row.
pub fn residual_plot(t: &Transformation, rows: &[PlotRow]) -> Result<String> {
    let fitted = Fitted::of(t)?;
    // Writing to a string cannot fail.
    Ok(draw(t.name.as_deref().unwrap_or("a fit"), &fitted, &marks(&fitted, rows)?).unwrap_or_default())
}
