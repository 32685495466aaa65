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
    declare_alarms();
    declare_status();
    declare_sim();
    declare_scan();
    declare_verify();
    declare_send();
    declare_watch();
    declare_history();
    declare_user();
    declare_preview();
    subcommand("models", "List the models, or print a protocol for copying", models, models_)
        .add_option("name", models_.name, "The model whose protocol is printed");
    app_.add_subcommand("schema", "Print the plant file's JSON Schema")->callback([this] {
      exit_ = schema();
    });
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
    command.add_flag("--last-good", run_.last_good,
                     "If the file has errors, run the last one that was accepted");
  }

  void declare_check() {
    CLI::App& command =
        subcommand("check", "Validate a plant file and print its plan, touching no port or broker",
                   check, check_);
    config_option(command, check_.config)->required();
    command.add_flag("-q,--quiet", check_.quiet, "Print only errors and warnings");
  }

  void declare_alarms() {
    CLI::App& command = subcommand(
        "alarms", "Print the rows of the alarm tables, as they were understood", alarms, alarms_);
    config_option(command, alarms_.config)->required();
    command.add_flag("--csv", alarms_.csv, "Print CSV, for a spreadsheet");
  }

  void declare_status() {
    CLI::App& command = subcommand(
        "status", "Print the status of the gateway that is running a plant file", status, status_);
    config_option(command, status_.config)->required();
    command.add_flag("--strict", status_.strict,
                     "Exit with 1 unless every device is online, the broker is there, the state is "
                     "stored and the file on disk is the one in use");
  }

  void declare_sim() {
    CLI::App& command = subcommand(
        "sim", "Simulate a plant file's devices on its ports, and draw the signs", sim, sim_);
    config_option(command, sim_.config)->required();
    command.add_flag("--json", sim_.json, "Print events as JSON lines instead of drawing");
    command.add_flag("--frames", sim_.frames,
                     "With --json, also print the bytes that the devices receive");
    command.add_flag("--no-pages", sim_.no_pages,
                     "Do not report what the signs show, which saves time in a large plant");
    command.add_option("--seconds", sim_.seconds, "Stop after this long")
        ->check(CLI::Range(0.0, 1e7));
    command.add_option("--footer", sim_.footer, "Text to keep below the signs");
    command.footer(
        "Lines on standard input: power DEVICE on|off|cycle, set DEVICE NAME VALUE, inspect "
        "DEVICE,\n"
        "unplug BUS, plug BUS, echo BUS on|off.");
  }

  static CLI::Option* port_options(CLI::App& command, PortOptions& target) {
    CLI::Option* port = command
                            .add_option("-p,--port", target.port,
                                        "A serial port, or tcp://, rfc2217://, tcp-listen:// or "
                                        "modbus-tcp:// and HOST:PORT")
                            ->type_name("PORT");
    command.add_option("--baud", target.baud, "Default: the model's own")
        ->type_name("N")
        ->needs(port);
    command.add_option("--format", target.format, "Such as 8N1; default: the model's own")
        ->needs(port);
    command.add_option("--timeout", target.timeout, "The wait for a reply, such as 500ms")
        ->type_name("TIME")
        ->needs(port);
    return port;
  }

  void declare_scan() {
    CLI::App& command =
        subcommand("scan", "Find the devices on a port, by reading only, and print YAML for them",
                   scan, scan_);
    port_options(command, scan_.port)->required();
    command.add_option("-m,--model", scan_.model, "Look for this model only, which is quicker");
    config_option(command, scan_.config)
        ->description("A plant file that has the model under protocols");
    command.add_option("--first", scan_.first, "The first address to try")
        ->check(CLI::Range(0, 255));
    command.add_option("--last", scan_.last, "The last address to try")->check(CLI::Range(0, 255));
  }

  void declare_verify() {
    CLI::App& command =
        subcommand("verify", "Try a real sign, erasing nothing, and print the keys that it needs",
                   verify, verify_);
    port_options(command, verify_.port);
    config_option(command, verify_.config)
        ->description("A plant file that has the model under protocols, or a display's broker");
    command.add_option("-m,--model", verify_.model, "The device's model")->required();
    command
        .add_option("-a,--address", verify_.address, "Its address; default: the model's usual one")
        ->type_name("N");
    command.add_option("--key", verify_.keys, "A further device key, such as last_slot=300")
        ->allow_extra_args(false)
        ->type_name("KEY=VALUE");
    command.add_flag("--no-questions", verify_.no_questions,
                     "Ask nothing, and run only the checks that need no person");
    command.footer(
        "Stop the gateway first. Example:\n  signgate verify --port /dev/ttyUSB0 --model "
        "inview-p44 --address 1");
  }

  void declare_send() {
    CLI::App& command = subcommand(
        "send", "Run one command, through the broker or straight on a port", send, send_);
    CLI::Option* config = config_option(command, send_.config);
    command
        .add_flag("--direct", send_.direct,
                  "Use the device's port from the plant file; the gateway must be stopped")
        ->needs(config);
    port_options(command, send_.port)->excludes(config);
    CLI::Option* model =
        command.add_option("-m,--model", send_.model, "With --port: the device's model")
            ->excludes(config);
    command.add_option("-a,--address", send_.address, "With --port: its address, or broadcast")
        ->type_name("N")
        ->excludes(config);
    command
        .add_option("--key", send_.keys,
                    "With --port: a further device key, such as protocol=control")
        ->allow_extra_args(false)
        ->type_name("KEY=VALUE")
        ->excludes(config);
    command.add_flag("--allow", send_.allow, "On a port, let a dangerous command through");
    command.add_flag("--list", send_.list, "List the model's commands")->needs(model);
    command.add_option("words", send_.words, "[DEVICE] COMMAND [KEY=VALUE... | JSON]");
    command.footer(
        "Examples:\n  signgate send --config plant.yaml press1 show text=Hello ttl=30s\n"
        "  signgate send --port /dev/ttyUSB0 --model inview-p44 --address 1 trigger slot=45\n  "
        "signgate send --list --model titan");
  }

  void declare_watch() {
    CLI::App& command = subcommand(
        "watch", "Show a running gateway's frames, decoded, through the broker", watch, watch_);
    config_option(command, watch_.config)->required();
    command.add_option("name", watch_.name, "Only this bus or device");
    command.add_flag("--json", watch_.json, "Print JSON lines");
    command.add_option("--seconds", watch_.seconds, "Stop after this long")
        ->check(CLI::Range(0.0, 1e7));
  }

  void declare_history() {
    CLI::App& command = subcommand(
        "history", "Print what has happened, whether the gateway runs or not", history, history_);
    config_option(command, history_.config)->required();
    command.add_option("--since", history_.since, "Such as 8h, 2026-12-24 or 2026-12-24T06:00")
        ->type_name("TIME");
    command.add_option("--until", history_.until, "The end of the period, written as for --since")
        ->type_name("TIME");
    CLI::Option* search = command.add_option(
        "--search", history_.search,
        "Only events that have these words, such as an alarm's id or a sign's name");
    command
        .add_option("--roll-call", history_.roll_call,
                    "List the signs that showed this message, notice or alarm when it was last "
                    "active, and those that did not")
        ->type_name("NAME")
        ->excludes(search);
    CLI::Option* csv = command.add_flag("--csv", history_.csv, "Print CSV, for a spreadsheet");
    command.add_flag("--json", history_.json, "Print JSON lines, as on plant/event")->excludes(csv);
  }

  void declare_user() {
    CLI::App& command = subcommand("user", "Add, remove or list the console's users", user, user_);
    config_option(command, user_.config)->required();
    command.add_option("action", user_.action, "add also gives a user a new password or role")
        ->check(CLI::IsMember({"add", "remove", "list"}))
        ->required();
    command.add_option("name", user_.name, "The user's name");
    command.add_option("--role", user_.role, "With add: viewer, operator or engineer")
        ->type_name("ROLE");
    command.add_flag("--no-password", user_.no_password,
                     "With add: only a proxy's user_header can name this user");
    command.footer(
        "add reads the password from standard input. A running gateway follows at once.");
  }

  void declare_preview() {
    CLI::App& command = subcommand(
        "preview", "Draw a message, or all that a sign would show at some time", preview, preview_);
    CLI::Option* config = config_option(command, preview_.config);
    command.add_option("-d,--device", preview_.device, "With --config and a message: the sign")
        ->needs(config);
    command
        .add_option("--at", preview_.at,
                    "For a whole sign: the time to draw, such as 2026-12-24T23:30; default now")
        ->needs(config)
        ->type_name("TIME");
    command
        .add_option("--for", preview_.held_for,
                    "For a whole sign: how long the values have stood by then, such as 6min")
        ->needs(config)
        ->type_name("DURATION");
    command.add_option("-m,--model", preview_.model, "The sign's model, in place of --config")
        ->excludes(config);
    command
        .add_option("--size", preview_.size,
                    "With --model: the sign's size in pixels, such as 128x16")
        ->excludes(config);
    command
        .add_option("--set", preview_.values,
                    "A variable's value: as shown for one message, and as its source sends it for "
                    "a whole sign")
        ->allow_extra_args(false)
        ->type_name("NAME=VALUE");
    command.add_option("-a,--address", preview_.address, "With --model: its address")
        ->type_name("N")
        ->excludes(config);
    command
        .add_option("--key", preview_.keys,
                    "With --model: a further device key, such as characters=20x2")
        ->allow_extra_args(false)
        ->type_name("KEY=VALUE")
        ->excludes(config);
    command.add_flag("--frames,--bytes", preview_.frames,
                     "Also print the frames, for a protocol that is written in YAML");
    command.add_option("--png", preview_.png, "Write a picture instead of drawing")
        ->type_name("FILE");
    command
        .add_option("words", preview_.words,
                    "MARKUP, or with --device a message's name; or with --config alone, DEVICE "
                    "NAME=VALUE...")
        ->required();
    command.footer(
        "Examples:\n  signgate preview --model inview-p42 --set count=12 '<green>Parts {count}'\n"
        "  signgate preview --config plant.yaml board --at 2026-12-24T23:30 count=120 "
        "line/stopped=1");
  }

  CLI::App app_{"signgate connects MQTT to industrial serial signs.", "signgate"};
  Exit exit_ = Exit::done;
  RunOptions run_;
  CheckOptions check_;
  AlarmsOptions alarms_;
  StatusOptions status_;
  SimOptions sim_;
  ScanOptions scan_;
  VerifyOptions verify_;
  SendOptions send_;
  WatchOptions watch_;
  HistoryOptions history_;
  UserOptions user_;
  PreviewOptions preview_;
  ModelsOptions models_;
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
