#include "access/sessions.hpp"

#include "access/secrets.hpp"
#include "base/json.hpp"

namespace signgate::access {

std::optional<Account> Account::of(const config::Users& users, std::string_view name) {
  const config::User* user = users.find(name);
  if (user == nullptr || user->hash.empty()) return std::nullopt;
  return Account{user->name, user->role, user->hash};
}

std::optional<Account> Account::of_token(const std::string& token) {
  if (token.empty()) return std::nullopt;
  return Account{std::string(config::token_holder), config::Role::engineer, token};
}

std::string Sessions::begin(const Account& account, TimePoint now) {
  make_room_for(account.name);
  std::string cookie = random_secret();
  sessions_[digest_of({cookie})] = {account.name, digest_of({cookie, account.credential}), now,
                                    account.credential};
  return cookie;
}

/// One who signs in again and again ends their own oldest session, and nobody else's.
void Sessions::make_room_for(const std::string& name) {
  const auto is_own = [&](const auto& entry) { return entry.second.name == name; };
  const bool has_too_many =
      std::cmp_greater_equal(std::ranges::count_if(sessions_, is_own), most_for_a_name);
  if (!has_too_many && sessions_.size() < capacity) return;
  sessions_.erase(std::ranges::min_element(sessions_, {}, [&](const auto& entry) {
    return std::pair(has_too_many && !is_own(entry), entry.second.used_at);
  }));
}

std::optional<Account> Sessions::use(const std::string& cookie, const FindAccount& find,
                                     TimePoint now) {
  Session* session = cookie.empty() ? nullptr : find_in(sessions_, digest_of({cookie}));
  if (session == nullptr) return std::nullopt;
  std::optional<Account> account = find(session->name);
  if (!account || session->proof != digest_of({cookie, account->credential}) ||
      now - session->used_at > idle_limit(account->role))
    return std::nullopt;
  session->used_at = now;
  if (now - session->stored_use >= 1h) has_unstored_use_ = true;
  return account;
}

bool Sessions::end(const std::string& cookie) { return sessions_.erase(digest_of({cookie})) > 0; }

bool Sessions::end_outdated(const FindAccount& find) {
  Words outdated;
  for (auto& [key, session] : sessions_) {
    const std::optional<Account> account = find(session.name);
    if (account && session.credential.empty()) session.credential = account->credential;
    if (!account || account->credential != session.credential) outdated.push_back(key);
  }
  for (const std::string& key : outdated) sessions_.erase(key);
  return !outdated.empty();
}

std::string Sessions::store(TimePoint now, WallTime wall) {
  has_unstored_use_ = false;
  std::erase_if(sessions_, [&](const auto& entry) {
    return now - entry.second.used_at > idle_limit(config::Role::viewer);
  });
  Json stored = Json::object();
  for (auto& [key, session] : sessions_) {
    session.stored_use = session.used_at;
    stored[key] = {{"name", session.name},
                   {"proof", session.proof},
                   {"used_at", unix_milliseconds(wall - (now - session.used_at))}};
  }
  return dump(stored);
}

void Sessions::restore(std::string_view stored, TimePoint now, WallTime wall) {
  const Json records = parse_json(stored, max_batch_size).value_or(Json::object());
  for (const auto& item : records.items()) {
    try {
      const Json& record = item.value();
      // One from the future, by a clock that has been set back, counts from now.
      const auto used_at =
          std::clamp<std::int64_t>(record.at("used_at"), 0, unix_milliseconds(wall));
      const Duration idle = wall - from_unix_milliseconds(used_at);
      if (sessions_.size() < capacity)
        sessions_[item.key()] = {record.at("name"), record.at("proof"), now - idle};
    } catch (const Json::exception&) {
      continue;
    }
  }
}

}  // namespace signgate::access
