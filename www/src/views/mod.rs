//! The views. Each but the elements exports a function, under its own name, that `js/views.js` calls to mount it.

#[cfg(feature = "app")]
pub mod calculators;
#[cfg(feature = "app")]
pub mod data;
#[cfg(any(feature = "element-view", feature = "walkthrough"))]
pub mod element;
#[cfg(any(feature = "stack", feature = "lessons"))]
pub mod figure;
#[cfg(feature = "invoice")]
pub mod invoice;
#[cfg(feature = "walkthrough")]
pub mod walkthrough;
