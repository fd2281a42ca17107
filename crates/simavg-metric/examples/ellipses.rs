//! Prints the paper's three ellipse figures as one SVG: the layers solid, their mean dashed.

use simavg_metric::faer::{MatRef, mat};
use simavg_metric::{Barycenter, Frobenius, MetricError, Riemannian, Wasserstein, geodesic, map_spectrum};

/// The curve `x'Sx = 1`, which is the unit circle under `S^-1/2`.
fn ellipse(matrix: MatRef<'_, f64>, style: &str) -> Result<String, MetricError> {
    let map = map_spectrum(matrix, |value| value.powf(-0.5))?;
    let point = |step: i32| {
        let (y, x) = (f64::from(step) * std::f64::consts::TAU / 120.0).sin_cos();
        format!("{:.3},{:.3} ", map[(0, 0)] * x + map[(0, 1)] * y, -(map[(1, 0)] * x + map[(1, 1)] * y))
    };
    Ok(format!(r#"<polygon points="{}" {style}/>"#, (0..120).map(point).collect::<String>()))
}

fn main() -> Result<(), MetricError> {
    let figures = [
        (mat![[1.0, 1.0], [1.0, 2.0]], mat![[4.0, 1.0], [1.0, 2.0]], 1.6),
        (mat![[1.0, 1.0], [1.0, 10.0]], mat![[10.0, 1.0], [1.0, 1.0]], 1.2),
        (mat![[50.0, 1.0], [1.0, 1.0]], mat![[1.01, 1.0], [1.0, 1.0]], 2.4),
    ];
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 750" font-family="sans-serif">"#);
    println!(r#"<rect width="720" height="750" fill="white"/>"#);
    for (column, metric) in [&Frobenius as &dyn Barycenter, &Riemannian, &Wasserstein].into_iter().enumerate()
    {
        println!(r#"<text x="{}" y="20" text-anchor="middle">{}</text>"#, 240 * column + 120, metric.name());
        for (row, (a, b, reach)) in figures.iter().enumerate() {
            let (mean, unit) = (geodesic(metric, a.as_ref(), b.as_ref(), 0.5)?, reach / 100.0);
            print!(r#"<svg x="{}" y="{}" width="220" height="220" "#, 240 * column + 10, 240 * row + 35);
            println!(
                r#"viewBox="-{reach} -{reach} {0} {0}" fill="none" stroke-width="{1}">"#,
                2.0 * reach,
                1.5 * unit
            );
            println!(
                "{}{}",
                ellipse(a.as_ref(), r#"stroke="gray""#)?,
                ellipse(b.as_ref(), r#"stroke="gray""#)?
            );
            println!(
                "{}</svg>",
                ellipse(mean.as_ref(), &format!(r#"stroke="crimson" stroke-dasharray="{}""#, 5.0 * unit))?
            );
        }
    }
    println!("</svg>");
    Ok(())
}
