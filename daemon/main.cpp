#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>

#include "subcommands.hpp"

namespace signgate::cli {
namespace {

/// Declares the subcommands; the one that was chosen leaves its status in `exit_`.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "signgate " SIGNGATE_VERSION);
    app_.require_subcommand(1);
    app_.footer("Exit status: 0 done, 1 failed while running, 2 bad usage or configuration.");
    declare_run();
    declare_check();
    declare_sim();
  }

  Exit execute(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? Exit::done : Exit::bad_usage;
    }
    return exit_;
  }

 private:
  template <class Options>
  CLI::App& subcommand(const char* name, const char* help, Exit (*action)(const Options&),
                       const Options& options) {
    return *app_.add_subcommand(name, help)->callback([this, action, &options] {
      exit_ = action(options);
    });
  }

  static CLI::Option* config_option(CLI::App& command, std::string& target) {
    return command.add_option("-c,--config", target, "The plant file")->type_name("FILE");
  }

  void declare_run() {
    CLI::App& command = subcommand(
        "run", "Run the gateway. SIGTERM stops it; SIGHUP reloads the plant file", run, run_);
    config_option(command, run_.config)->required();
    command.add_option("--log-level", run_.log_level, "debug also logs every frame")
        ->transform(CLI::IsMember({"debug", "info", "warning", "error"}, CLI::ignore_case))
        ->capture_default_str();
  }

  void declare_check() {
    CLI::App& command =
        subcommand("check", "Validate a plant file and print its plan, touching no port or broker",
                   check, check_);
    config_option(command, check_.config)->required();
  }

  void declare_sim() {
    CLI::App& command =
        subcommand("sim", "Play a plant file's devices on its ports, and draw them", sim, sim_);
    config_option(command, sim_.config)->required();
    command.add_flag("--json", sim_.json, "Print events as JSON lines instead of drawing");
    command.add_flag("--frames", sim_.frames, "With --json, print the bytes heard as well");
    command.add_option("--seconds", sim_.seconds, "Stop after this long")
        ->check(CLI::Range(0.0, 1e7));
    command.add_option("--footer", sim_.footer, "Text to keep below the signs");
    command.footer(
        "Lines on standard input: power DEVICE on|off|cycle, set DEVICE NAME VALUE, inspect "
        "DEVICE,\n"
        "unplug BUS, plug BUS, echo BUS on|off.");
  }

  CLI::App app_{"signgate connects MQTT to industrial serial signs.", "signgate"};
  Exit exit_ = Exit::done;
  RunOptions run_;
  CheckOptions check_;
  SimOptions sim_;
};

}  // namespace
}  // namespace signgate::cli

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(signgate::cli::CommandLine().execute(argc, argv));
  } catch (const std::exception& error) {
    std::cerr << "signgate: " << error.what() << '\n';
    return static_cast<int>(signgate::cli::Exit::failed);
  }
}
