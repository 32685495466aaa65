#include "config/secret.hpp"

#include <unistd.h>

#include <cstdlib>

#include "base/file.hpp"
#include "text/unicode.hpp"

namespace signgate::config {

std::optional<Bytes> read_private_file(const std::filesystem::path& path, const Position& at,
                                       Diagnostics& diagnostics) {
  const bool withheld = (access(path.c_str(), R_OK) != 0 && errno == EACCES) ||
                        path.string().starts_with("/run/credentials/");
  std::error_code ignored;
  auto content = std::filesystem::is_other(path, ignored)
                     ? fail(ErrorCode::io_error, "{} is not a file", path.string())
                     : read_file(path, 1 << 20);
  if (content) return std::move(*content);
  if (withheld) {
    diagnostics.defer_error(at, "{}", content.error().message);
  } else {
    diagnostics.error(at, "{}", content.error().message);
  }
  return std::nullopt;
}

Keys secret_keys(const std::string& name, const std::string& what) {
  return {param::text(name, what + " itself"),
          param::text(name + "_file", "a file that holds " + what),
          param::text(name + "_env", "an environment variable that holds " + what),
          param::text(name + "_credential", "a systemd credential that holds " + what)};
}

std::string read_secret(const Section& section, const std::string& name,
                        const std::filesystem::path& folder) {
  Diagnostics& diagnostics = section.diagnostics();
  Words given;
  for (const Key& way : secret_keys(name, "")) {
    if (section.is_valid(way.name)) given.push_back(way.name);
  }
  if (given.empty()) return "";
  if (given.size() > 1)
    section.error(given[1], "give the {} in one way, not as {}", name, join(given, " and "));
  const std::string& key = given[0];
  const Position at = section.at(key);
  const std::string typed = *section.text(key);

  std::optional<Bytes> secret = typed;
  if (key.ends_with("_file")) {
    secret = read_private_file(folder / typed, at, diagnostics);
  } else if (key != name) {
    const char* variable =
        std::getenv(key.ends_with("_env") ? typed.c_str() : "CREDENTIALS_DIRECTORY");
    if (variable == nullptr) {
      diagnostics.defer_error(
          at, "{}",
          key.ends_with("_env") ? "the variable that " + key + " names is not set"
                                : "the unit's LoadCredential= is not set; outside the service, set "
                                  "CREDENTIALS_DIRECTORY to the folder that holds " +
                                      quote(typed));
      return "";
    }
    secret = key.ends_with("_env")
                 ? variable
                 : read_private_file(std::filesystem::path(variable) / typed, at, diagnostics);
  }
  if (!secret) return "";
  // Editors add a line end, and some a byte-order mark.
  std::string text = text::to_utf8(*secret);
  text.erase(text.find_last_not_of("\r\n") + 1);
  if (text.empty()) diagnostics.error(at, "the {} is empty", name);
  return text;
}

}  // namespace signgate::config
