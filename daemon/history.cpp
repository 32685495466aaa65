#include <iostream>

#include "check/plant_file.hpp"
#include "config/loader.hpp"
#include "device/notice_board.hpp"
#include "runtime/last_good.hpp"
#include "store/history_file.hpp"
#include "store/roll_call.hpp"
#include "terminal.hpp"

namespace signgate::cli {
namespace {

/// Only its `gateway` is of use. A file with errors gives way to the last good one, if that is
/// kept.
std::optional<config::Plant> plant_in(const std::string& file) {
  config::PlantFiles files;
  config::Diagnostics diagnostics;
  config::Plant plant = check::load_plant_file(file, files, diagnostics);
  if (diagnostics.ok()) return plant;
  if (auto kept = runtime::load_last_good(file, plant.state_dir)) plant = std::move(kept->plant);
  if (!plant.id.empty()) return plant;
  explain(diagnostics);
  return std::nullopt;
}

Result<std::filesystem::path> find_history(config::Plant plant) {
  std::error_code error;
  const std::filesystem::path own = plant.history_file();
  if (std::filesystem::exists(own, error)) return own;
  // The service is told its folder by systemd, and this process is not.
  if (!plant.state_dir_given) plant.state_dir = config::service_state_dir;
  if (std::filesystem::exists(plant.history_file(), error)) return plant.history_file();
  if (error)
    return fail(ErrorCode::io_error, "cannot read {}: {}", plant.history_file().string(),
                error.message());
  return fail(ErrorCode::io_error, "there is no history at {}; {}", own.string(),
              plant.history ? "has the gateway run yet?" : "the plant file switches it off");
}

void print(const store::Event& event, const HistoryOptions& options) {
  std::cout << (options.csv ? csv_line_of(event)
                            : (options.json ? json_line_of(event) : line_of(event)) + '\n');
}

Exit print_answers(const store::RollCall& roll_call, const HistoryOptions& options) {
  const std::vector<store::Event> answers = roll_call.answers();
  if (answers.empty() && !options.since.empty())
    return complain(
        fmt::format("no sign was to show {} since {}", quote(options.roll_call), options.since));
  if (answers.empty())
    return complain(
        fmt::format("the history has no sign that was to show {}; give a message's or a notice's "
                    "name, or an alarm's id. Routine messages are not recorded",
                    quote(options.roll_call)));
  for (const store::Event& answer : answers) print(answer, options);
  std::cout.flush();
  if (roll_call.may_lack_signs())
    return complain(
        "in a flood of alarms, the history has not noted every sign that was to show it");
  const auto missed = std::ranges::count(answers, "missed", &store::Event::event);
  return missed == 0
             ? Exit::done
             : complain(fmt::format("{} of {} signs did not show it", missed, answers.size()));
}

}  // namespace

Exit history(const HistoryOptions& options) {
  store::HistoryFilter filter{.words = options.search, .roll_call = options.roll_call};
  const Result<> period =
      filter.set_period(options.since, options.until, std::chrono::system_clock::now());
  if (!period) return complain(period.error().message, Exit::bad_usage);
  const auto plant = plant_in(options.config);
  if (!plant) return Exit::bad_usage;
  const auto path = find_history(*plant);
  if (!path) return complain(path.error().message);
  store::RollCall roll_call({options.roll_call, device::Notice::id_for(options.roll_call)});
  const auto read =
      store::HistoryFile::open_to_read(*path).and_then([&](const store::HistoryFile& file) {
        if (options.csv) std::cout << store::csv_header;
        return file.read(filter, std::nullopt, [&](const store::Event& event) {
          if (options.roll_call.empty()) {
            print(event, options);
          } else {
            roll_call.take(event);
          }
          return std::cout.good();
        });
      });
  if (!read)
    return complain(fmt::format("cannot read {}: {}", path->string(), read.error().message));
  if (!options.roll_call.empty()) return print_answers(roll_call, options);
  return std::cout.flush() || errno == EPIPE ? Exit::done : complain("cannot write the output");
}

}  // namespace signgate::cli
