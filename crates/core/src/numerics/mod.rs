//! Numerical building blocks. Nothing here knows about traffic.

pub mod curve;
pub mod eigen;
pub mod evolution;
pub mod hash;
pub mod lanewise;
pub mod layout;
pub mod polyline;
pub mod riemann;
pub mod roots;
pub mod rows;
pub mod sum;
pub mod tridiagonal;
