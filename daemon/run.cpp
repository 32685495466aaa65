#include <malloc.h>

#include "console_assets.hpp"
#include "runtime/service.hpp"
#include "terminal.hpp"

namespace signgate::cli {

Exit run(const RunOptions& options) {
  // Otherwise glibc reserves 64 MiB for each thread, which a cap on the address space counts.
  mallopt(M_ARENA_MAX, 2);
  const families::Registry registry;
  auto plant = load_or_explain(options.config, registry, Purpose::run);
  if (!plant) return Exit::bad_usage;
  const Words levels{"debug", "info", "warning", "error"};
  Log log(stderr_sink(), static_cast<Level>(index_of(levels, options.log_level).value()));
  log.info("signgate", fmt::format("version {}, gateway {}", SIGNGATE_VERSION, plant->id));
  const auto served =
      runtime::serve(options.config, std::move(*plant), registry, console_assets(), log);
  if (!served) log.error("signgate", served.error().message);
  return served ? Exit::done : Exit::failed;
}

}  // namespace signgate::cli
