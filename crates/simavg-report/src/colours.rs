//! The colours of communities, as places in the palette.

use std::cmp::Reverse;

use simavg::network::Layout;

pub(crate) const GREY: &str = "#c8c8c8";
/// A community goes on in another if they share this much of all that each of them passes on or takes over.
const CONTINUING_SHARE: f64 = 0.25;

/// Without given places, a community's is its number. One that is a single node, or past the palette, has none.
pub(crate) fn colour(places: &[usize], community: usize, size: usize) -> Option<String> {
    if size <= 1 {
        return None;
    }
    let [r, g, b] = Layout::palette(places.get(community).copied().unwrap_or(community))?;
    Some(format!("#{r:02x}{g:02x}{b:02x}"))
}

/// Whether white text is easier to read on `#rrggbb` than black.
pub(crate) fn is_dark(colour: &str) -> bool {
    let [_, r, g, b] =
        u32::from_str_radix(colour.trim_start_matches('#'), 16).unwrap_or(u32::MAX).to_be_bytes();
    0.299 * f64::from(r) + 0.587 * f64::from(g) + 0.114 * f64::from(b) < 128.0
}

/// A place in the palette for each of `count` communities that follow some others. `earlier` has the places of
/// those, and `shared` how much an earlier and a later one have in common. A community that goes on keeps its colour,
/// and a new one takes a colour that no earlier one had, as long as there is one.
pub fn following_colours(earlier: &[usize], shared: &[(usize, usize, usize)], count: usize) -> Vec<usize> {
    let mut shared: Vec<_> = shared.iter().filter(|link| link.0 < earlier.len() && link.1 < count).collect();
    let mut outflow = vec![0.0; earlier.len()];
    let mut inflow = vec![0.0; count];
    for &&(from, to, amount) in &shared {
        outflow[from] += amount as f64;
        inflow[to] += amount as f64;
    }
    shared.sort_by_key(|link| Reverse(link.2));
    let colours = (0..).take_while(|&place| Layout::palette(place).is_some()).count();
    let mut places = vec![None; count];
    let mut is_taken = vec![false; colours];
    for &(from, to, amount) in shared {
        let goes_on = amount as f64 >= CONTINUING_SHARE * f64::max(outflow[from], inflow[to]);
        if goes_on && places[to].is_none() && is_taken.get(earlier[from]) == Some(&false) {
            places[to] = Some(earlier[from]);
            is_taken[earlier[from]] = true;
        }
    }
    let mut free: Vec<usize> = (0..colours).filter(|&place| !is_taken[place]).collect();
    // Of the colours that were in use, those of the smallest communities are missed least.
    free.sort_by_key(|place| earlier.iter().position(|used| used == place).map(Reverse));
    let mut free = free.into_iter();
    places.into_iter().map(|place| place.or_else(|| free.next()).unwrap_or(colours)).collect()
}
