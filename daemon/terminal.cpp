#include "terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <iostream>

#include "check/plant_file.hpp"
#include "runtime/last_good.hpp"

namespace signgate::cli {
namespace {

std::optional<config::Plant> last_good_plant(const std::string& file,
                                             const std::filesystem::path& state_dir) {
  auto kept = runtime::load_last_good(file, state_dir);
  if (!kept || !kept->diagnostics.ok()) return std::nullopt;
  complain("going by the last good plant file, as a running gateway does");
  return std::move(kept->plant);
}

}  // namespace

bool say(std::string_view line) { return static_cast<bool>(std::cout << line << std::endl); }

Exit complain(std::string_view line, Exit exit) {
  std::cerr << "signgate: " << line << '\n';
  return exit;
}

bool explain(const config::Diagnostics& diagnostics) {
  for (const std::string& line : diagnostics.ok() ? diagnostics.warnings() : diagnostics.errors())
    std::cerr << line << '\n';
  return diagnostics.ok();
}

std::optional<config::Plant> load_or_explain(const std::string& file, Purpose purpose) {
  config::Diagnostics diagnostics;
  config::PlantFiles files;
  config::Plant plant = check::load_plant_file(file, files, diagnostics);
  if (purpose == Purpose::connect) diagnostics.promote_deferred_errors();
  if (diagnostics.ok() && purpose != Purpose::check) return plant;
  if (!explain(diagnostics))
    return purpose == Purpose::connect ? last_good_plant(file, plant.state_dir) : std::nullopt;
  for (const std::string& line : diagnostics.deferred_errors())
    std::cerr << line << " (a warning here, but the gateway needs it)\n";
  return plant;
}

Screen screen() {
  Screen screen{.is_terminal = isatty(STDOUT_FILENO) == 1};
  screen.color = std::getenv("NO_COLOR") == nullptr &&
                 (screen.is_terminal || std::getenv("FORCE_COLOR") != nullptr);
  if (winsize size{}; ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    screen.columns = size.ws_col;
    screen.rows = size.ws_row;
  }
  return screen;
}

}  // namespace signgate::cli
