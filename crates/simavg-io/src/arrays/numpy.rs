//! NumPy's `.npy`: one matrix, or a stack of them.

use npyz::{DType, Deserialize, NpyFile, TypeChar};

use crate::detect::marks::NPY;
use crate::error::{Result, refuse};
use crate::layers::draft::check_layer_count;
use crate::{Matrix, ReadError};

pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Matrix>> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(damaged)?;
    let shape = file.shape().to_vec();
    let strides = file.strides().to_vec();
    let (count, rows, columns, strides) = match (&shape[..], &strides[..]) {
        (&[rows, columns], &[down, across]) => (1, rows, columns, [0, down, across]),
        (&[count, rows, columns], &[next, down, across]) => (count, rows, columns, [next, down, across]),
        _ => refuse!("the array has {} dimensions; save a matrix, or a stack of matrices", shape.len()),
    };
    if file.len() == 0 || file.len() > bytes.len() as u64 {
        refuse!("the array of shape {shape:?} is empty or cut short");
    }
    check_layer_count(count as usize)?;
    let data = numbers(file)?;
    let matrix = |k: u64| {
        let at = |i: u64, j: u64| data[(k * strides[0] + i * strides[1] + j * strides[2]) as usize];
        let values = (0..rows).flat_map(|i| (0..columns).map(move |j| at(i, j))).collect();
        let name = if count > 1 { (k + 1).to_string() } else { String::new() };
        Matrix { name, shape: (rows as usize, columns as usize), values, ..Matrix::default() }
    };
    Ok((0..count).map(matrix).collect())
}

/// An array of any shape, in the order in which it is stored.
pub(crate) fn vector(bytes: &[u8]) -> Result<Vec<f64>> {
    check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(damaged)?;
    if file.len() > bytes.len() as u64 {
        refuse!("an array is cut short");
    }
    numbers(file)
}

fn damaged(cause: std::io::Error) -> ReadError {
    ReadError::new(format!("this .npy file is damaged: {cause}"))
}

/// The library trusts the header's length, nesting and shape, so these are bounded first.
fn check_header(bytes: &[u8]) -> Result<()> {
    let header = match bytes.get(NPY.len()..) {
        Some([1, _, a, b, rest @ ..]) => rest.get(..usize::from(u16::from_le_bytes([*a, *b]))),
        Some([_, _, a, b, c, d, rest @ ..]) => rest.get(..u32::from_le_bytes([*a, *b, *c, *d]) as usize),
        _ => None,
    };
    let plain = |header: &[u8]| {
        let text = String::from_utf8_lossy(header);
        let sizes = text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<f64>().ok());
        let simple = text.chars().all(|c| c.is_ascii_alphanumeric() || " \n'\"{}():,<>|=_".contains(c))
            && !text.contains(['x', 'X']);
        simple
            && text.matches(['(', '{']).count() <= 2
            && sizes.map(|size| size.max(1.0)).product::<f64>() < 1e15
    };
    if !header.is_some_and(|header| header.len() <= 4096 && plain(header)) {
        refuse!(
            "the header of this .npy file is damaged, or does not describe a plain array of numbers that could fit"
        );
    }
    Ok(())
}

fn numbers(file: NpyFile<&[u8]>) -> Result<Vec<f64>> {
    fn all<T: Deserialize>(file: NpyFile<&[u8]>, widen: fn(T) -> f64) -> Result<Vec<f64>> {
        file.data::<T>().map_err(ReadError::of)?.map(|value| value.map(widen).map_err(damaged)).collect()
    }
    let DType::Plain(kind) = file.dtype() else { refuse!("the array holds records; save plain numbers") };
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => all::<f64>(file, |x| x),
        (TypeChar::Float, 4) => all::<f32>(file, f64::from),
        (TypeChar::Int, 8) => all::<i64>(file, |x| x as f64),
        (TypeChar::Int, 4) => all::<i32>(file, f64::from),
        (TypeChar::Int, 2) => all::<i16>(file, f64::from),
        (TypeChar::Int, 1) => all::<i8>(file, f64::from),
        (TypeChar::Uint, 8) => all::<u64>(file, |x| x as f64),
        (TypeChar::Uint, 4) => all::<u32>(file, f64::from),
        (TypeChar::Uint, 2) => all::<u16>(file, f64::from),
        (TypeChar::Uint, 1) => all::<u8>(file, f64::from),
        (TypeChar::Bool, 1) => all::<bool>(file, f64::from),
        _ => refuse!("the array has the dtype {kind}; save it as float64"),
    }
}
