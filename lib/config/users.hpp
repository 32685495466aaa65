#pragma once

#include <array>
#include <map>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/strings.hpp"

namespace signgate::config {

/// Each may do all that those before it may.
enum class Role { viewer, operator_, engineer };

inline constexpr std::array<std::string_view, 3> role_names{"viewer", "operator", "engineer"};

inline std::string_view name_of(Role role) { return entry_for(role_names, role); }

/// In the history, for whoever has used the token.
inline constexpr std::string_view token_holder = "token";

struct User {
  std::string name;
  Role role = Role::viewer;
  std::string hash;  // as crypt(3) writes it; empty for one whom only a proxy can name
};

Result<> check_user_name(std::string_view name);

/// What `http.users_file` holds: a line NAME:ROLE:HASH for each user.
class Users {
 public:
  static constexpr std::size_t most_users = 1000;
  static constexpr std::size_t largest_file = 1 << 20;

  struct Fault {
    int line = 0;
    std::string text;
  };

  Users() = default;
  /// A line that is not understood lets nobody in, and leaves the others alone.
  explicit Users(ByteView content);
  /// Of a file that cannot be read.
  static Users unread();

  /// In any case. Null if there is none.
  const User* find(std::string_view name) const;
  const std::map<std::string, User>& all() const { return users_; }
  const std::vector<Fault>& faults() const { return faults_; }
  /// If not, the file may mean to list somebody who is not found.
  bool is_whole() const { return was_read_ && faults_.empty(); }

 private:
  Result<> add(std::string_view line);

  std::map<std::string, User> users_;
  std::vector<Fault> faults_;
  bool was_read_ = true;
};

/// The file's content without that user's lines. All others stay as they are.
std::string without_user(ByteView content, std::string_view name);
/// The same with a new line for that user.
std::string with_user(ByteView content, const User& user);

}  // namespace signgate::config
