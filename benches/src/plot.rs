//! Line charts as SVG.

use std::path::Path;

use plotters::prelude::*;

/// Okabe and Ito's colours, which stay distinct for colour-blind readers.
const COLOURS: [RGBColor; 9] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(150, 150, 150),
    RGBColor(240, 228, 66),
];

pub struct Axis {
    pub title: &'static str,
    /// Points and ends are given as the axis draws them: logarithms, if it is logarithmic.
    pub ends: (f64, f64),
    pub ticks: usize,
    pub label: fn(&f64) -> String,
}

pub struct Curve {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    /// The radius of a dot at each point, or 0.
    pub dot: u32,
}

/// The first curve is drawn heavier than the others.
pub fn draw(path: &Path, x: &Axis, y: &Axis, curves: Vec<Curve>) -> anyhow::Result<()> {
    let canvas = SVGBackend::new(path, (760, 460)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(65)
        .build_cartesian_2d(x.ends.0..x.ends.1, y.ends.0..y.ends.1)?;
    let font = ("sans-serif", 16);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(font)
        .x_desc(x.title)
        .x_labels(x.ticks)
        .x_label_formatter(&x.label)
        .y_desc(y.title)
        .y_labels(y.ticks)
        .y_label_formatter(&y.label)
        .draw()?;
    for (k, curve) in curves.into_iter().enumerate() {
        let style = COLOURS[k % COLOURS.len()].stroke_width(if k == 0 { 4 } else { 2 });
        chart
            .draw_series(LineSeries::new(curve.points, style.filled()).point_size(curve.dot))?
            .label(curve.name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font(font)
        .background_style(WHITE.mix(0.85))
        .draw()?;
    canvas.present()?;
    println!("\nWrote {}", path.display());
    Ok(())
}
