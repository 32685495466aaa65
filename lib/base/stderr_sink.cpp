#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "base/log.hpp"

namespace signgate {
namespace {

struct Output {
  std::shared_ptr<spdlog::async_logger> logger;
  std::shared_ptr<spdlog::details::thread_pool> writer;  // last, so that it is joined first
};

bool stderr_is_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat file {};
  return stream != nullptr && fstat(STDERR_FILENO, &file) == 0 &&
         fmt::format("{}:{}", file.st_dev, file.st_ino) == stream;
}

}  // namespace

Log::Sink stderr_sink() {
  constexpr std::size_t queued_lines = 2048;
  auto writer = std::make_shared<spdlog::details::thread_pool>(queued_lines, 1);
  auto logger = std::make_shared<spdlog::async_logger>(
      "signgate", std::make_shared<spdlog::sinks::stderr_color_sink_mt>(), writer,
      spdlog::async_overflow_policy::overrun_oldest);
  const bool journal = stderr_is_journal();
  logger->set_level(spdlog::level::debug);
  logger->set_pattern(journal ? "%v" : "%Y-%m-%d %H:%M:%S.%e %^%-7l%$ %v");
  return [output = Output{logger, writer}, journal](Level level, const std::string& line) {
    constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                spdlog::level::err};
    constexpr std::array priorities{"<7>", "<6>", "<4>", "<3>"};
    const auto index = static_cast<std::size_t>(level);
    output.logger->log(levels[index], "{}{}", journal ? priorities[index] : "", line);
  };
}

}  // namespace signgate
