#include "http/message.hpp"

#include "base/bytes.hpp"
#include "base/json.hpp"

namespace signgate::http {
namespace {

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte =
        text[at] == '%' && at + 2 < text.size() ? from_hex(text.substr(at + 1, 2)) : std::nullopt;
    decoded += byte ? (*byte)[0] : text[at];
    if (byte) at += 2;
  }
  return decoded;
}

}  // namespace

std::string Request::cookie(std::string_view name) const {
  for (const std::string& pair : split(header("cookie"), ';')) {
    const std::string_view cookie = trim(pair);
    if (cookie.starts_with(name) && cookie.substr(name.size()).starts_with('='))
      return std::string(cookie.substr(name.size() + 1));
  }
  return "";
}

Response json_response(const Json& json, int status) {
  return {status, "application/json", dump(json)};
}

Response error_response(int status, const Error& error) {
  return json_response({{"error", to_json(error)}}, status);
}

Response csv_response(const std::string& file_name, std::string_view lines) {
  std::string encoded;
  for (const unsigned char letter : file_name) {
    const bool is_plain = std::isalnum(letter) != 0 || contains(std::string_view("-_."), letter);
    encoded +=
        is_plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
  }
  // The byte-order mark tells Excel that it is UTF-8.
  return {.type = "text/csv; charset=utf-8",
          .body = fmt::format("\uFEFF{}", lines),
          .headers = {{"Content-Disposition", "attachment; filename*=UTF-8''" + encoded}}};
}

Target::Target(std::string_view target) {
  const std::size_t mark = std::min(target.find('?'), target.size());
  for (const std::string& level : split(target.substr(0, mark), '/')) {
    if (!level.empty()) path.push_back(percent_decoded(level));
  }
  for (const std::string& pair : split(target.substr(std::min(mark + 1, target.size())), '&')) {
    if (const std::size_t equals = pair.find('='); equals != std::string::npos)
      query[pair.substr(0, equals)] =
          percent_decoded(join(split(pair.substr(equals + 1), '+'), " "));
  }
}

std::uint64_t Target::number(const std::string& name) const {
  const std::string digits = text(name);
  std::uint64_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace signgate::http
