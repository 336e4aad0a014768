//! Cutting a primitive down to what lies in the view volume.

pub type Position = [f32; 4];

/// `distances` gives a position's signed distance to each plane, which is negative outside. The result may be empty.
pub fn clipped(primitive: &[Position], distances: impl Fn(&Position) -> [f32; 6]) -> Vec<Position> {
    let mut corners = primitive.to_vec();
    for plane in 0..6 {
        let mut kept = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let (here, there) = (distances(from)[plane], distances(to)[plane]);
            if here >= 0.0 {
                kept.push(*from);
            }
            if (here < 0.0) != (there < 0.0) {
                let part = here / (here - there);
                kept.push(std::array::from_fn(|axis| from[axis] + part * (to[axis] - from[axis])));
            }
        }
        corners = kept;
    }
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_that_passes_a_corner_is_outside_though_no_one_plane_has_all_of_it() {
        let cut = |far: f32| {
            let triangle = [[0.0, far, 0.0, 1.0], [far, 0.0, 0.0, 1.0], [far, far, 0.0, 1.0]];
            clipped(&triangle, |&[x, y, z, w]| [w + x, w - x, w + y, w - y, w + z, w - z])
        };
        assert!(cut(3.0).is_empty());
        assert_eq!(cut(1.5), [[0.5, 1.0, 0.0, 1.0], [1.0, 0.5, 0.0, 1.0], [1.0, 1.0, 0.0, 1.0]]);
    }
}
