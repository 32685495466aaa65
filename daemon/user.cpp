#include <fcntl.h>
#include <grp.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <iostream>

#include "access/secrets.hpp"
#include "check/plant_file.hpp"
#include "terminal.hpp"
#include "text/unicode.hpp"

namespace signgate::cli {
namespace {

namespace fs = std::filesystem;

std::string read_password_line() {
  std::array<char, 1024> line{};
  std::cin.getline(line.data(), line.size());
  std::string password = text::to_utf8(line.data());
  if (password.ends_with('\r')) password.pop_back();
  return password;
}

/// A person types it unseen, and twice.
Result<std::string> read_password() {
  termios before{};
  if (tcgetattr(STDIN_FILENO, &before) != 0) return read_password_line();
  termios unseen = before;
  unseen.c_lflag = (unseen.c_lflag & ~ECHO) | ECHONL;
  tcsetattr(STDIN_FILENO, TCSANOW, &unseen);
  std::cerr << "Password: ";
  const std::string first = read_password_line();
  std::cerr << "Once more: ";
  const std::string second = read_password_line();
  tcsetattr(STDIN_FILENO, TCSANOW, &before);
  if (first != second) return bad_argument("the two passwords differ");
  return first;
}

/// An old file keeps its owner and its mode. The service can read a new one that root makes.
FileRights rights_for(const fs::path& file) {
  struct stat old {};
  if (stat(file.c_str(), &old) == 0) return {old.st_mode & ACCESSPERMS, old.st_uid, old.st_gid};
  const group* service = geteuid() == 0 ? getgrnam("signgate") : nullptr;
  if (service == nullptr) return {};
  return {.mode = S_IRUSR | S_IWUSR | S_IRGRP, .group = service->gr_gid};
}

Result<Bytes> content_of(const fs::path& file) {
  std::error_code error;
  if (!fs::exists(file, error) && !error) return "";
  return config::PlantFiles().read(file, config::Users::largest_file);
}

/// One at a time, so that two at once both count.
Result<> edit(const fs::path& link, const std::function<Result<Bytes>(const Bytes&)>& change) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(link, error);
  const fs::path file = error ? link : target;
  const int lock = open(file.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock >= 0) flock(lock, LOCK_EX);
  Result<> written = content_of(file).and_then(change).and_then(
      [&](const Bytes& content) { return replace_file(file, content, rights_for(file)); });
  if (lock >= 0) close(lock);
  return written;
}

Exit add_user(const fs::path& file, const UserOptions& options) {
  const auto role = index_of(config::role_names, lower(options.role));
  if (!role) return complain("give --role viewer, operator or engineer", Exit::bad_usage);
  const std::string name = text::composed(options.name);
  const auto hash = config::check_user_name(name).and_then([&]() -> Result<std::string> {
    if (options.no_password) return "";
    return read_password().and_then(access::hash_password);
  });
  if (!hash) return complain(hash.error().message, Exit::bad_usage);
  bool is_new = false;
  const Result<> written = edit(file, [&](const Bytes& content) -> Result<Bytes> {
    const config::Users users(content);
    is_new = users.find(name) == nullptr;
    if (is_new && users.all().size() == config::Users::most_users)
      return bad_argument("a file takes {} users", config::Users::most_users);
    return with_user(content, config::User{name, static_cast<config::Role>(*role), *hash});
  });
  if (!written) return complain(written.error().message);
  say(fmt::format("{} {}, as {}", is_new ? "added" : "replaced", name, config::role_names[*role]));
  return Exit::done;
}

Exit remove_user(const fs::path& file, const std::string& name) {
  const Result<> written = edit(file, [&](const Bytes& content) -> Result<Bytes> {
    if (config::Users(content).find(name) == nullptr)
      return bad_argument("{} has no user {}", file.string(), quote(name));
    return config::without_user(content, name);
  });
  if (!written) return complain(written.error().message);
  say("removed " + name);
  return Exit::done;
}

Exit list_users(const fs::path& file) {
  const auto content = content_of(file);
  if (!content) return complain(content.error().message);
  const config::Users users(*content);
  for (const auto& [key, user] : users.all())
    say(fmt::format("{:<24} {}{}", user.name, name_of(user.role),
                    user.hash.empty() ? " (no password)" : ""));
  for (const config::Users::Fault& fault : users.faults())
    complain(fmt::format("{}:{}: {}", file.string(), fault.line, fault.text));
  return users.faults().empty() ? Exit::done : Exit::failed;
}

}  // namespace

Exit user(const UserOptions& options) {
  const bool adds = options.action == "add";
  if ((options.action == "list") != options.name.empty() ||
      (!adds && (!options.role.empty() || options.no_password)))
    return complain("give add NAME --role ROLE, remove NAME, or list", Exit::bad_usage);
  // Errors elsewhere in the plant file must not keep anybody from being removed.
  config::PlantFiles files;
  config::Diagnostics diagnostics;
  const config::Plant plant = check::load_plant_file(options.config, files, diagnostics);
  if (!plant.http || plant.http->users_file.empty()) {
    if (!diagnostics.ok()) explain(diagnostics);
    return complain("the plant file needs 'http' with a 'listen' and a 'users_file'",
                    Exit::bad_usage);
  }
  const fs::path& file = plant.http->users_file;
  if (adds) return add_user(file, options);
  return options.action == "list" ? list_users(file) : remove_user(file, options.name);
}

}  // namespace signgate::cli
