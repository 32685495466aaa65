#include <malloc.h>

#include "console_assets.hpp"
#include "runtime/service.hpp"
#include "terminal.hpp"

namespace signgate::cli {

namespace {

/// False if there is no last good plant, or if that fails too, as when its secret has gone.
bool fall_back(runtime::Start& start) {
  auto kept = runtime::load_last_good(start.file, start.loaded.plant.state_dir);
  if (!kept) {
    complain(kept.error().message);
    return false;
  }
  start.refused_for = start.loaded.diagnostics.errors();
  start.loaded = std::move(*kept);
  if (start.loaded.diagnostics.ok()) return true;
  complain("the last good plant file cannot be run either:");
  return explain(start.loaded.diagnostics);
}

}  // namespace

Exit run(const RunOptions& options) {
  // Otherwise glibc reserves 64 MiB for each thread, which a cap on the address space counts.
  mallopt(M_ARENA_MAX, 2);
  runtime::Start start{.file = options.config,
                       .loaded = runtime::LoadedPlant::load(options.config),
                       .uses_last_good = options.last_good};
  if (!explain(start.loaded.diagnostics) && !(options.last_good && fall_back(start)))
    return Exit::bad_usage;
  const Words levels{"debug", "info", "warning", "error"};
  Log log(stderr_sink(), static_cast<Level>(index_of(levels, options.log_level).value()));
  log.info("signgate",
           fmt::format("version {}, gateway {}", SIGNGATE_VERSION, start.loaded.plant.id));
  if (!start.refused_for.empty())
    log.error("signgate", "the plant file has errors, so the last good one runs");
  const auto served = runtime::serve(std::move(start), console_assets(), log);
  if (!served) log.error("signgate", served.error().message);
  return served ? Exit::done : Exit::failed;
}

}  // namespace signgate::cli
