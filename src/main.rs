fn main() -> std::process::ExitCode {
    stackelscope::cli_main()
}
