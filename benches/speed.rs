fn main() -> Result<(), jamlab::Error> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    jamlab::benchmarks::run(&filter.unwrap_or_default())
}
