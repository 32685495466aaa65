#include "access/guess_limit.hpp"
#include "access/secrets.hpp"
#include "access/sessions.hpp"
#include "unit/checks.hpp"

namespace signgate::test::sign_in {

using access::Account;
using config::Role;

constexpr TimePoint start(1000h);

TEST_CASE("a password is salted, and is the same however its letters were composed") {
  const std::string hash = access::hash_password("Grüße 1234").value();
  CHECK((hash.starts_with("$y$") && hash != access::hash_password("Grüße 1234").value()));
  CHECK(access::is_password_of(hash, "Gru\u0308ße 1234"));
  for (const std::string& wrong : {"grüße 1234"s, ""s, "Grüße 1234\0more"s, hash})
    CHECK(!access::is_password_of(hash, wrong));
  CHECK(!access::is_password_of("", ""));
  CHECK(!access::hash_password("seven 7"));
}

TEST_CASE("a faulty line of the users' file lets nobody in, and is not repeated") {
  const config::Users users(
      "\uFEFF# the floor\r\nAnna : Operator : $y$a\r\n\r\nproxied:engineer\nbob:admin:$y$b\n"
      "carl:viewer:hunter2\nANNA:engineer:$y$c\ntoken:viewer:$y$d\nhunter2");
  CHECK(keys_in(users.all()) == Words{"anna", "proxied"});
  CHECK(users.find("aNNa ")->role == Role::operator_);
  CHECK(!Account::of(users, "proxied"));
  Words lines;
  for (const auto& fault : users.faults()) {
    lines.push_back(std::to_string(fault.line));
    CHECK(!mentions(fault.text, "hunter2"));
  }
  CHECK(lines == Words{"5", "6", "7", "8", "9"});
  CHECK(with_user("# anna\nAnna:viewer:$y$a\nodd", config::User{"anna", Role::engineer, "$y$b"}) ==
        "# anna\nodd\nanna:engineer:$y$b\n");
}

struct Browsers {
  bool is_in(const std::string& cookie, Duration after = 0s) {
    return sessions
        .use(
            cookie, [&](const std::string&) { return account; }, start + after)
        .has_value();
  }

  std::optional<Account> account = Account{"anna", Role::operator_, "hash"};
  access::Sessions sessions;
  std::string first = sessions.begin(*account, start);
};

TEST_CASE("a session ends at sign-out, with a new password, with its user, and when it is idle") {
  Browsers browsers;
  const std::string second = browsers.sessions.begin(*browsers.account, start);
  CHECK(browsers.sessions.end(second));
  CHECK((browsers.is_in(browsers.first) && !browsers.is_in(second) && !browsers.is_in("")));
  SUBCASE("password") { browsers.account->credential = "another"; }
  SUBCASE("removal") { browsers.account.reset(); }
  SUBCASE("idle") {
    CHECK((browsers.is_in(browsers.first, 11h) && browsers.is_in(browsers.first, 22h)));
    CHECK(!browsers.is_in(browsers.first, 35h));
    return;
  }
  CHECK(!browsers.is_in(browsers.first));
}

TEST_CASE("sessions outlast a restart, as long as they would have, and no cookie is stored") {
  Browsers browsers;
  const WallTime wall = from_unix_milliseconds(1'800'000'000'000);
  const std::string stored = browsers.sessions.store(start, wall);
  CHECK(!mentions(stored, browsers.first));
  for (const auto& [stop, lasts] : {std::pair(11h, true), {13h, false}, {-9000h, true}}) {
    browsers.sessions = {};
    browsers.sessions.restore(stored, start, wall + stop);
    CHECK(browsers.is_in(browsers.first) == lasts);
  }
  for (const char* damaged : {"", "[1]", R"({"a": {"name": 1}})"}) {
    browsers.sessions = {};
    browsers.sessions.restore(damaged, start, wall);
    CHECK(browsers.sessions.store(start, wall) == "{}");
  }
}

TEST_CASE("one who signs in without end pushes nobody else out") {
  Browsers browsers;
  for (int time = 0; time < 3000; ++time)
    browsers.sessions.begin({"script", Role::viewer, "hash"}, start + 1s);
  CHECK(browsers.is_in(browsers.first));
  CHECK(Json::parse(browsers.sessions.store(start, WallTime(500'000h))).size() == 101);
}

TEST_CASE("guesses are slowed from one address, and at one name from many") {
  access::GuessLimit limit;
  const auto guesses_in_a_minute = [&](const auto& guesser_at) {
    int guesses = 0;
    for (int tick = 0; tick < 6000; ++tick) {
      const access::GuessLimit::Guesser guesser = guesser_at(std::to_string(tick));
      if (limit.wait_for(guesser, start + tick * 10ms) > 0s) continue;
      limit.charge(guesser, start + tick * 10ms);
      ++guesses;
    }
    return guesses;
  };
  using Guesser = access::GuessLimit::Guesser;
  limit.note_right({"her desk", "anna"});
  CHECK(guesses_in_a_minute([](const std::string& it) { return Guesser{"one", it}; }) == 24);
  CHECK(guesses_in_a_minute([](const std::string& it) { return Guesser{it, "anna"}; }) == 39);
  CHECK(limit.wait_for({"elsewhere", "anna"}, start + 59s) > 0s);
  CHECK(limit.wait_for({"her desk", "anna"}, start + 59s) == 0s);
  CHECK(limit.wait_for({"elsewhere", "bob"}, start + 59s) == 0s);
}

}  // namespace signgate::test::sign_in
