#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace signgate::store {

/// Documents by key, written in the background. The event loop hands over one batch of changes at a
/// time, and looks at the progress when it is woken, so a slow disk never holds up a sign.
class Storage {
 public:
  using Documents = std::map<std::string, std::string>;
  using Changes = std::map<std::string, std::optional<std::string>>;  // nothing: remove it

  struct Progress {
    bool busy = false;
    std::string error;   // of the last write
    std::string notice;  // what that write had to do about the file
  };

  virtual ~Storage() = default;

  /// What was there at the start. Only before the first write.
  virtual Documents stored_documents() = 0;

  /// Writes all the changes or none. After a failure the next write includes them. Must not be
  /// called while busy.
  virtual void write(Changes changes) = 0;
  virtual Progress progress() const = 0;
};

/// For a tool, which stores nothing.
class NullStorage final : public Storage {
 public:
  Documents stored_documents() override { return {}; }
  void write(Changes /*changes*/) override { written(); }
  Progress progress() const override { return {}; }

  std::function<void()> written = [] {};
};

inline void apply_changes(const Storage::Changes& changes, Storage::Documents& documents) {
  for (const auto& [key, document] : changes) {
    if (document) {
      documents[key] = *document;
    } else {
      documents.erase(key);
    }
  }
}

/// Turns the documents of one format into those of a later one, and returns the changes. A document
/// that cannot be read is left as it is, for its owner to report.
Storage::Changes migrate(int from, int to, Storage::Documents& documents);

}  // namespace signgate::store
