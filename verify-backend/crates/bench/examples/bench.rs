//! The program behind `scripts/bench`. It is an example so that `cargo install` finds one binary.

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    backend_bench::run().await
}
