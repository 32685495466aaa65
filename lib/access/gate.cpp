#include "access/gate.hpp"

#include "access/secrets.hpp"
#include "image/image.hpp"
#include "text/unicode.hpp"

namespace signgate::access {
namespace {

bool comes_from_this_computer(const http::Request& request) {
  return HostPort{request.peer_address}.is_loopback();
}

/// A local proxy adds its own client last.
std::string client_of(const http::Request& request) {
  constexpr std::size_t longest = 45;
  const std::string forwarded = request.header("x-forwarded-for");
  if (forwarded.empty() || !comes_from_this_computer(request)) return request.peer_address;
  return std::string(trim(split(forwarded, ',').back()).substr(0, longest));
}

http::Response too_many_guesses(Duration wait) {
  const auto seconds = std::chrono::ceil<std::chrono::seconds>(wait).count();
  http::Response response = http::error_response(
      429, error_of(ErrorCode::not_allowed, "too many wrong attempts; try again in {} s", seconds));
  response.headers.emplace_back("Retry-After", std::to_string(seconds));
  return response;
}

}  // namespace

Gate::Gate(boost::asio::io_context& loop, gateway::Plant& plant,
           std::filesystem::path sessions_file)
    : plant_(plant),
      users_(loop, plant, [this] { end_outdated_sessions(); }),
      sessions_file_(loop, plant, std::move(sessions_file), sessions_),
      checker_(
          loop, [&plant] { return plant.now(); }, plant.log()) {}

std::optional<Account> Gate::account_of(const std::string& name) const {
  if (!plant_.config().http) return std::nullopt;
  return name == config::token_holder ? Account::of_token(settings().token)
                                      : Account::of(users_.now(), name);
}

void Gate::end_outdated_sessions() {
  // A slip in the file must not sign every monitor out for good.
  if (!users_.now().is_whole()) return;
  if (sessions_.end_outdated([this](const std::string& name) { return account_of(name); }))
    sessions_file_.write([] {});
}

Caller Gate::named_by_proxy(const std::string& name) const {
  if (const config::User* user = users_.now().find(name))
    return {user->name, user->role, Caller::Via::proxy};
  // The line that could not be read may give this user less.
  return {name, users_.now().is_whole() ? settings().proxy_role : config::Role::viewer,
          Caller::Via::proxy};
}

http::Response Gate::challenge(const http::Request& request, std::string why) const {
  http::Response response = http::error_response(401, {ErrorCode::not_allowed, std::move(why)});
  response.headers.emplace_back("WWW-Authenticate", "Bearer");
  // A browser would open a dialog of its own over the console's, and never sign out.
  const bool is_console =
      request.headers.contains("x-requested-with") || !request.cookie(cookie_name()).empty();
  if (!settings().users_file.empty() && !is_console)
    response.headers.emplace_back("WWW-Authenticate", R"(Basic realm="signgate", charset="UTF-8")");
  return response;
}

std::optional<Credentials> Gate::credentials_in(const http::Request& request) const {
  const std::string header = request.header("authorization");
  const std::size_t space = std::min(header.find(' '), header.size());
  const std::string scheme = lower(header.substr(0, space));
  const std::string_view rest = trim(std::string_view(header).substr(space));
  if (scheme == "bearer" && !settings().token.empty())
    return Credentials{std::nullopt, text::to_utf8(rest)};
  // Without users, it is meant for a proxy.
  if (scheme != "basic" || settings().users_file.empty()) return std::nullopt;
  const std::string pair = text::to_utf8(image::from_base64(rest).value_or(""));
  const std::size_t colon = pair.find(':');
  return Credentials{pair.substr(0, colon), colon != pair.npos ? pair.substr(colon + 1) : ""};
}

void Gate::identify(const http::Request& request, const Then<std::optional<Caller>>& then) {
  const std::string named = text::to_utf8(request.header(settings().user_header));
  if (!named.empty() && comes_from_this_computer(request)) {
    if (const Result<> checked = config::check_user_name(named); !checked)
      return then(
          tl::unexpected(http::error_response(400, checked.error().from(settings().user_header))));
    return then(named_by_proxy(named));
  }
  const auto account = sessions_.use(
      request.cookie(cookie_name()), [this](const std::string& name) { return account_of(name); },
      plant_.now());
  if (sessions_.has_unstored_use()) sessions_file_.write([] {});
  if (account) return then(Caller{account->name, account->role, Caller::Via::cookie});
  const auto credentials = credentials_in(request);
  if (!credentials) return then(std::nullopt);
  verify(request, *credentials, [then](const auto& verified) {
    then(verified.map([](const Account& it) {
      return std::optional(Caller{it.name, it.role, Caller::Via::header});
    }));
  });
}

void Gate::verify(const http::Request& request, const Credentials& credentials,
                  const Then<Account>& then) {
  const bool is_token = !credentials.name;
  const std::optional<Account> account =
      is_token ? Account::of_token(settings().token) : Account::of(users_.now(), *credentials.name);
  const http::Response refusal =
      challenge(request, is_token ? "the token is wrong" : "the name or the password is wrong");
  const auto conclude = [this, then, account, refusal](const GuessChecker::Verdict& verdict) {
    if (verdict.wait > 0s) return then(tl::unexpected(too_many_guesses(verdict.wait)));
    // The account may have changed while its password was being hashed.
    const auto present = verdict.is_right ? account_of(account->name) : std::nullopt;
    if (present && present->credential == account->credential) return then(*present);
    then(tl::unexpected(refusal));
  };
  checker_.check(client_of(request), credentials, account ? account->credential : "", conclude);
}

/// A browser sends its cookies to all ports of a host, where there may be other gateways.
std::string Gate::cookie_name() const {
  return "signgate_" +
         digest_of({plant_.config().id, std::to_string(settings().listen.port)}).substr(0, 8);
}

std::string Gate::cookie_for(const http::Request& request, const std::string& value,
                             std::optional<Duration> lifetime) const {
  const bool is_https = request.is_encrypted || request.header("x-forwarded-proto") == "https" ||
                        request.header("origin").starts_with("https:");
  return fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict{}{}", cookie_name(), value,
                     is_https ? "; Secure" : "",
                     lifetime ? fmt::format("; Max-Age={}", *lifetime / 1s) : "");
}

void Gate::sign_in(const http::Request& request, const Credentials& credentials,
                   const Then<std::pair<Caller, std::string>>& then) {
  verify(request, credentials, [this, request, then](const auto& account) {
    if (!account) return then(tl::unexpected(account.error()));
    plant_.log().info("sign-in", fmt::format("{} from {}", account->name, client_of(request)));
    sessions_.end(request.cookie(cookie_name()));
    // A monitor that is switched off keeps its cookie. Whoever may act loses it with the browser.
    const auto lifetime =
        account->role == config::Role::viewer ? std::optional<Duration>(24h * 400) : std::nullopt;
    const std::pair signed_in(
        Caller{account->name, account->role},
        cookie_for(request, sessions_.begin(*account, plant_.now()), lifetime));
    sessions_file_.write([then, signed_in] { then(signed_in); });
  });
}

void Gate::sign_out(const http::Request& request, const std::function<void(std::string)>& then) {
  const auto answer = [then, cookie = cookie_for(request, "", 0s)] { then(cookie); };
  if (!sessions_.end(request.cookie(cookie_name()))) return answer();
  sessions_file_.write(answer);
}

}  // namespace signgate::access
