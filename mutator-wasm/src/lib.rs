//! The engine as the page's Web Worker calls it.
