#include "console/guard.hpp"

#include "unit/checks.hpp"

namespace signgate::test::guard {

using Headers = std::map<std::string, std::string>;

http::Request with(Headers headers, std::string local_address = "127.0.0.1") {
  return {.headers = std::move(headers), .local_address = std::move(local_address)};
}

TEST_CASE("the console answers only under its own names") {
  const config::Http settings{.listen = {"0.0.0.0", 8480}, .hosts = {"signs.example"}};
  for (const char* host : {"192.0.2.7:8480", "localhost", "SIGNS.example:8443"})
    CHECK(console::check_host(with({{"host", host}}, "192.0.2.7"), settings));
  CHECK(console::check_host(with({}, "192.0.2.7"), settings));
  for (const char* host : {"192.0.2.8", "signs.example.org", ""})
    CHECK(!console::check_host(with({{"host", host}}, "192.0.2.7"), settings));
}

TEST_CASE("beyond loopback, reading is closed unless the console is public") {
  config::Http settings{.listen = {"0.0.0.0", 8480}, .token = "sesame"};
  CHECK(!console::is_reading_open(with({{"host", "localhost:8480"}}), settings));
  settings.is_public = true;
  CHECK(console::is_reading_open(with({{"host", "192.0.2.7:8480"}}), settings));
}

TEST_CASE("on loopback, reading is open but through a proxy, or with public: false") {
  config::Http settings{.listen = {"127.0.0.1", 8480}, .token = "sesame"};
  const auto is_open = [&](const char* host) {
    return console::is_reading_open(with({{"host", host}}), settings);
  };
  CHECK((is_open("localhost:8480") && !is_open("signs.example")));
  settings.is_public = false;
  CHECK(!is_open("localhost:8480"));
  settings.token.clear();
  CHECK((is_open("localhost:8480") && is_open("signs.example")));
}

TEST_CASE("another site's page is refused, also where a proxy has hidden the port") {
  const config::Http settings{.listen = {"127.0.0.1", 8480}, .hosts = {"signs.example"}};
  const auto passes = [&](const char* host, const char* origin, Headers more = {}) {
    more.insert({{"host", host}, {"origin", origin}});
    return console::check_origin(with(more), settings).has_value();
  };
  const Headers own_page{{"x-requested-with", "signgate"}};
  CHECK(passes("signs.example:8443", "https://signs.example:8443"));
  for (const char* host : {"signs.example", "127.0.0.1:8480"}) {
    CHECK(passes(host, "http://signs.example:8080", own_page));
    CHECK(passes(host, "https://signs.example:8443", {{"sec-fetch-site", "same-origin"}}));
    // A form on another port of that computer, which the browser would give the cookie.
    for (const char* origin : {"http://signs.example:8080", "https://signs.example"}) {
      CHECK(!passes(host, origin));
      CHECK(!passes(host, origin, {{"sec-fetch-site", "same-site"}}));
    }
    CHECK(passes(host, "http://signs.example", own_page));
    for (const char* origin : {"http://other.example", "null", "http://signs.example.org"})
      CHECK(!passes(host, origin, own_page));
  }
  CHECK(!passes("signs.example:8443", "https://signs.example:9000", own_page));
  CHECK(!passes("signs.example", "", {{"sec-fetch-site", "cross-site"}}));
}

}  // namespace signgate::test::guard
