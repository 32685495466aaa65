#pragma once

#include <map>

#include "base/time.hpp"
#include "config/http.hpp"

namespace signgate::access {

/// What a name is known by at present.
struct Account {
  std::string name;
  config::Role role = config::Role::viewer;
  std::string credential;  // the hash of its password, or the token

  /// Nothing if there is none, or if it has no password.
  static std::optional<Account> of(const config::Users& users, std::string_view name);
  static std::optional<Account> of_token(const std::string& token);
};

/// The browsers that have signed in. Only digests are kept, so the stored form lets nobody in.
class Sessions {
 public:
  static constexpr std::size_t most_for_a_name = 100;
  static constexpr std::size_t capacity = 2000;

  using FindAccount = std::function<std::optional<Account>(const std::string& name)>;

  /// How long one lasts without a request. A viewer may be a monitor that is off for a holiday.
  static Duration idle_limit(config::Role role) {
    return role == config::Role::viewer ? 24h * 30 : 12h;
  }

  /// Returns the cookie's value.
  std::string begin(const Account& account, TimePoint now);
  /// Nothing once it has ended, or its account has gone or has another password.
  std::optional<Account> use(const std::string& cookie, const FindAccount& find, TimePoint now);
  /// False if there was none.
  bool end(const std::string& cookie);
  /// Those whose account has gone or has another password, so that putting it back revives none.
  /// False if there were none.
  bool end_outdated(const FindAccount& find);

  /// Whether the stored form is out of date by an hour's use or more.
  bool has_unstored_use() const { return has_unstored_use_; }
  std::string store(TimePoint now, WallTime wall);
  /// What is damaged is left out.
  void restore(std::string_view stored, TimePoint now, WallTime wall);

 private:
  struct Session {
    std::string name;
    std::string proof;  // of the cookie with the credential that it began with
    TimePoint used_at;
    std::string credential;  // that it began with, or first met after a restart; never stored
    TimePoint stored_use = used_at;
  };

  void make_room_for(const std::string& name);

  std::map<std::string, Session> sessions_;  // by the cookie's digest
  bool has_unstored_use_ = false;
};

}  // namespace signgate::access
