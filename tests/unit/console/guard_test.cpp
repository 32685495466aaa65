#include "console/guard.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("beyond loopback, reading needs the token too, unless the console is public") {
  config::Http settings{{"0.0.0.0", 8480}, "sesame"};
  http::Request request{.headers = {{"host", "192.0.2.7:8480"}}, .local_address = "192.0.2.7"};
  const auto status = [&](console::Access access) {
    return refusal_of(request, access, settings).value_or(http::Response{}).status;
  };
  CHECK(status(console::Access::anyone) == 200);
  CHECK(status(console::Access::read) == 401);
  settings.is_public = true;
  CHECK(status(console::Access::read) == 200);
  CHECK(status(console::Access::command) == 401);
  request.headers["authorization"] = "Bearer sesame";
  CHECK(status(console::Access::command) == 200);
  request.headers["host"] = "192.0.2.8";
  CHECK(status(console::Access::anyone) == 403);
}

TEST_CASE("through a proxy, a console on loopback needs its token for reading too") {
  config::Http settings{{"127.0.0.1", 8480}, "sesame", false, {"signs.example"}};
  const auto status = [&](const std::string& host, const std::string& token = "") {
    const http::Request request{.headers = {{"host", host}, {"authorization", "Bearer " + token}},
                                .local_address = "127.0.0.1"};
    return refusal_of(request, console::Access::read, settings).value_or(http::Response{}).status;
  };
  CHECK(status("localhost:8480") == 200);
  CHECK(status("signs.example") == 401);
  CHECK(status("signs.example", "sesame") == 200);
  settings.is_public = true;
  CHECK(status("signs.example") == 200);
  settings = {settings.listen, "", false, settings.hosts};
  CHECK(status("signs.example") == 200);
}

}  // namespace signgate::test
