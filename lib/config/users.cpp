#include "config/users.hpp"

#include "text/unicode.hpp"

namespace signgate::config {
namespace {

std::string key_of_user(std::string_view name) { return text::case_folded(trim(name)); }

}  // namespace

Result<> check_user_name(std::string_view name) {
  constexpr std::size_t longest = 128;
  if (key_of_user(name) == token_holder)
    return bad_argument("the name 'token' stands for the token; choose another");
  if (name.empty() || name.size() > longest || trim(name) != name || name.starts_with('#') ||
      !text::is_utf8(name) || without_controls(name) != name ||
      name.find_first_of(":,()") != name.npos)
    return bad_argument("a user's name has 1 to {} bytes of UTF-8, and no ':', ',', '(' or ')'",
                        longest);
  return {};
}

Users::Users(ByteView content) {
  constexpr std::size_t most_faults = 20;
  int number = 0;
  for (const std::string& typed : split(text::to_utf8(content), '\n')) {
    ++number;
    const std::string_view line = trim(typed);
    if (line.empty() || line.starts_with('#')) continue;
    const Result<> added = add(line);
    if (!added && faults_.size() < most_faults)
      faults_.push_back({number, added.error().message + "; this line lets nobody in"});
  }
}

Users Users::unread() {
  Users users;
  users.was_read_ = false;
  return users;
}

// No error repeats any of the line, which may hold a password by mistake.
Result<> Users::add(std::string_view line) {
  Words fields = split(line, ':');
  if (fields.size() == 2) fields.emplace_back();
  if (fields.size() != 3) return bad_argument("write NAME:ROLE:HASH, or use 'signgate user add'");
  for (std::string& field : fields) field = std::string(trim(field));
  if (auto checked = check_user_name(fields[0]); !checked) return checked;
  const auto role = index_of(role_names, lower(fields[1]));
  if (!role) return bad_argument("the role is viewer, operator or engineer");
  const std::string& hash = fields[2];
  const auto is_its_kind = [&](const char* prefix) { return hash.starts_with(prefix); };
  if (!hash.empty() && std::ranges::none_of(std::array{"$y$", "$2b$", "$2y$", "$6$"}, is_its_kind))
    return bad_argument("it needs a yescrypt, bcrypt or SHA-512 hash; use 'signgate user add'");
  if (users_.size() == most_users) return bad_argument("a file takes {} users", most_users);
  const User user{fields[0], static_cast<Role>(*role), hash};
  if (!users_.emplace(key_of_user(user.name), user).second)
    return bad_argument("an earlier line has this name");
  return {};
}

const User* Users::find(std::string_view name) const { return find_in(users_, key_of_user(name)); }

std::string without_user(ByteView content, std::string_view name) {
  Words lines = split(text::to_utf8(content), '\n');
  if (!lines.empty() && lines.back().empty()) lines.pop_back();
  std::string kept;
  for (const std::string& line : lines) {
    if (key_of_user(line.substr(0, line.find(':'))) != key_of_user(name)) kept += line + '\n';
  }
  return kept;
}

std::string with_user(ByteView content, const User& user) {
  return without_user(content, user.name) +
         fmt::format("{}:{}:{}\n", user.name, name_of(user.role), user.hash);
}

}  // namespace signgate::config
