fn main() -> std::process::ExitCode {
    sctc::cli::main()
}
