#pragma once

#include "access/guess_checker.hpp"
#include "access/sessions_file.hpp"
#include "access/users_watch.hpp"
#include "http/message.hpp"

namespace signgate::access {

/// Who has made a request.
struct Caller {
  enum class Via { cookie, proxy, header };

  std::string name;
  config::Role role = config::Role::viewer;
  Via via = Via::cookie;
};

/// Finds out who is asking, and signs browsers in and out.
class Gate {
 public:
  /// The error is the answer that the client is to get.
  template <class T>
  using Then = std::function<void(tl::expected<T, http::Response>)>;

  /// Blocks, to read the sessions.
  Gate(boost::asio::io_context& loop, gateway::Plant& plant, std::filesystem::path sessions_file);

  /// Nothing if the request names nobody.
  void identify(const http::Request& request, const Then<std::optional<Caller>>& then);
  /// Gives the caller, and the value for Set-Cookie.
  void sign_in(const http::Request& request, const Credentials& credentials,
               const Then<std::pair<Caller, std::string>>& then);
  /// Gives the value for Set-Cookie.
  void sign_out(const http::Request& request, const std::function<void(std::string)>& then);

  /// The 401 for this request.
  http::Response challenge(const http::Request& request, std::string why) const;

 private:
  const config::Http& settings() const { return plant_.config().http.value(); }
  std::optional<Account> account_of(const std::string& name) const;
  void end_outdated_sessions();
  Caller named_by_proxy(const std::string& name) const;
  std::optional<Credentials> credentials_in(const http::Request& request) const;
  void verify(const http::Request& request, const Credentials& credentials,
              const Then<Account>& then);
  std::string cookie_name() const;
  std::string cookie_for(const http::Request& request, const std::string& value,
                         std::optional<Duration> lifetime) const;

  gateway::Plant& plant_;
  UsersWatch users_;
  Sessions sessions_;
  SessionsFile sessions_file_;
  GuessChecker checker_;
};

}  // namespace signgate::access
