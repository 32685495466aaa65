#include "access/users_watch.hpp"

#include "config/plant_files.hpp"

namespace signgate::access {

void UsersWatch::plant_changed() {
  const std::optional<config::Http>& http = plant_.config().http;
  const std::filesystem::path file = http ? http->users_file : "";
  // A long reload's reading of the same file may be older than ours.
  if (file != file_) {
    file_ = file;
    users_ = http ? http->users : config::Users();
    has_looked_ = false;
    next_look_ = file_.empty() ? never : long_ago;
  }
  on_change_();
}

void UsersWatch::advance(TimePoint now) {
  if (now < next_look_) return;
  next_look_ = now + 1s;
  if (reading_.is_full()) return;
  reading_.run(
      [file = file_] { return config::PlantFiles().read(file, config::Users::largest_file); },
      [this, file = file_](const Result<Bytes>& content) {
        if (file == file_) follow(content);
      });
}

/// While the file cannot be read nobody gets in, as it may have been taken away for that.
void UsersWatch::follow(const Result<Bytes>& content) {
  const std::optional<Bytes> read = content ? std::optional(*content) : std::nullopt;
  if (has_looked_ && read == content_) return;
  content_ = read;
  users_ = content ? config::Users(*content) : config::Users::unread();
  on_change_();
  // Loading the plant file has warned of the first.
  if (!std::exchange(has_looked_, true)) return;
  if (!content) return plant_.log().error("users", content.error().message);
  plant_.log().info("users",
                    fmt::format("the file has changed, and lists {}", users_.all().size()));
  for (const config::Users::Fault& fault : users_.faults())
    plant_.log().warn("users", fmt::format("line {}: {}", fault.line, fault.text));
}

}  // namespace signgate::access
