//! Markdown tables, printed row by row, and the figures that go in them.

pub fn heading(title: &str, columns: &[impl AsRef<str>]) {
    println!("\n## {title}\n");
    row(columns);
    println!("{}|", "|---".repeat(columns.len()));
}

pub fn row(cells: &[impl AsRef<str>]) {
    let cells: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
    println!("| {} |", cells.join(" | "));
}

/// `None` if there are no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

pub fn count(value: Option<usize>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

/// Three significant digits, without an exponent.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        Some(value) if value.is_normal() => {
            format!("{value:.*}", (2.0 - value.abs().log10().floor()).max(0.0) as usize)
        }
        Some(value) => value.to_string(),
        None => "-".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits() {
        assert_eq!([0.012345, 1.0, 25.46, 1234.0].map(figure), ["0.0123", "1.00", "25.5", "1234"]);
        assert_eq!(figure(geometric_mean([2.0, 8.0])), "4.00");
        assert_eq!(figure(geometric_mean([])), "-");
    }
}
