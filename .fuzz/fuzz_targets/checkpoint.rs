//! No file makes the reader panic, nor, with its length and checksum repaired, the run that it loads.

#![no_main]

use saoi::{Optimizer, Request};

const HEADER_LEN: usize = 40;

fn repair(bytes: &mut [u8]) {
    let (header, body) = bytes.split_at_mut(HEADER_LEN);
    header[16..24].copy_from_slice(&(body.len() as u64).to_le_bytes());
    let checksum = crc32fast::hash(&[body, &header[..36]].concat());
    header[36..].copy_from_slice(&checksum.to_le_bytes());
}

/// Answers as for the least `sum(x^2)` with each constraint `1 - sum(x)`.
fn step(optimizer: &mut Optimizer) -> saoi::Result<()> {
    let request = optimizer.ask()?;
    let (x, rows) = (optimizer.x().to_vec(), vec![-1.0; optimizer.jacobian_len()]);
    match request {
        Request::Values => {
            let constraints = vec![1.0 - x.iter().sum::<f64>(); optimizer.constraints()];
            optimizer.tell_values(x.iter().map(|x| x * x).sum(), &constraints)
        }
        Request::Gradients => {
            let gradient: Vec<f64> = x.iter().map(|x| 2.0 * x).collect();
            optimizer.tell_gradients(&gradient, &rows)
        }
        Request::Curvatures => optimizer.tell_curvatures(&vec![2.0; x.len()], &rows),
        _ => optimizer.tell_failure(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Optimizer::from_bytes(bytes).ok();
    let mut bytes = bytes.to_vec();
    if bytes.len() < HEADER_LEN {
        return;
    }
    repair(&mut bytes);
    if let Ok((mut optimizer, _)) = Optimizer::from_bytes(&bytes) {
        // Nonsense is slow to solve, and says nothing about the reader.
        optimizer.set_option("ksubmax", "30").unwrap();
        for _ in 0..6 {
            std::hint::black_box((optimizer.solution(), optimizer.iterate()));
            if step(&mut optimizer).is_err() {
                break;
            }
        }
        optimizer.to_bytes(&[]).unwrap();
    }
});
