fn main() -> std::process::ExitCode {
    darn_ls::run_command_line()
}
