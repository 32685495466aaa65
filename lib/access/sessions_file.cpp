#include "access/sessions_file.hpp"

#include "config/plant_files.hpp"

namespace signgate::access {

namespace {

/// If they cannot be written, the old ones must go: one of them may have been ended.
Result<> write_sessions(const std::filesystem::path& file, const std::string& stored) {
  Result<> written = replace_file(file, stored);
  std::error_code ignored;
  if (!written) std::filesystem::remove(file, ignored);
  return written;
}

}  // namespace

SessionsFile::SessionsFile(boost::asio::io_context& loop, gateway::Plant& plant,
                           std::filesystem::path file, Sessions& sessions)
    : plant_(plant), file_(std::move(file)), sessions_(sessions), writing_(loop, 1) {
  sessions_.restore(config::PlantFiles().read(file_, max_batch_size).value_or("{}"), plant_.now(),
                    plant_.wall_time());
}

void SessionsFile::write(std::function<void()> then) {
  constexpr std::size_t most_waiting = 64;
  if (waiting_.size() == most_waiting) return then();  // the disk hangs
  waiting_.push_back(std::move(then));
  if (!writing_.is_full()) write_now();
}

void SessionsFile::write_now() {
  const std::string stored = sessions_.store(plant_.now(), plant_.wall_time());
  const auto served = std::exchange(waiting_, {});
  writing_.run([file = file_, stored] { return write_sessions(file, stored); },
               [this, served](const Result<>& written) {
                 if (!written)
                   plant_.log().warn(
                       "sign-in", written.error().message + "; a restart will sign everybody out");
                 if (!waiting_.empty()) write_now();
                 for (const auto& then : served) then();
               });
}

}  // namespace signgate::access
