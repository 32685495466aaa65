#include "base/bytes.hpp"
#include "http/server.hpp"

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
