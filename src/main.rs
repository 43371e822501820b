fn main() -> std::process::ExitCode {
    jamlab::main()
}
