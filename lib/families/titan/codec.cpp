#include "families/titan/codec.hpp"

namespace signgate::titan {
namespace {

constexpr std::size_t header_size = 11;  // STX and five fields of two digits
constexpr int error_flag = 0x01;
constexpr int locked_flag = 0x80;
constexpr int locked_error = 0xB000;

int flags_of(ByteView frame) {
  return read_digits(frame.substr(header_size - 2, 2), 16).value_or(0);
}
ByteView data_of(ByteView frame) {
  return frame.substr(header_size, frame.size() - header_size - 1);
}

/// The manual's sample replies give these commands another code than their own.
int misprinted(Code code) {
  switch (code) {
    case Code::inventory:
    case Code::identity:
    case Code::clear: return 0x03;
    case Code::display: return 0x61;
    case Code::store: return 0x99;
    default: return static_cast<int>(code);
  }
}

/// The digits of data in a reply; nothing for text.
std::optional<std::size_t> data_digits(const Request& request) {
  switch (request.code) {
    case Code::identity:
    case Code::read_stored: return std::nullopt;
    case Code::contacts:
    case Code::switches:
    case Code::channel: return 2;
    case Code::bounds: return request.sub == 0 ? 8 : 4;
    case Code::inventory: return 8;
    case Code::read_rs485:
    case Code::read_rs232: return 10;
    default: return 0;
  }
}

/// With no checksum, the data's shape is all that tells a reply from a damaged frame.
bool has_shape(ByteView data, std::optional<std::size_t> digits, bool may_be_short,
               const ReplyShape& shape) {
  for (std::size_t check = 0; check <= std::min<std::size_t>(2, data.size()); ++check) {
    const ByteView rest = data.substr(0, data.size() - check);
    if (check != shape.check_characters.value_or(check)) continue;
    // A single check character may be any byte.
    if ((check == 1 ? rest : data).find('\0') != ByteView::npos) continue;
    if (!digits || ((rest.size() == *digits || (may_be_short && rest.size() == 1)) &&
                    rest.find_first_not_of("0123456789ABCDEFabcdef") == ByteView::npos))
      return true;
  }
  return false;
}

bool answers(ByteView frame, int address, const Request& request, const ReplyShape& shape) {
  const auto header =
      frame.size() > header_size ? from_hex(frame.substr(1, header_size - 1)) : std::nullopt;
  if (!header || (byte_at(*header, 0) != 0xF9 && byte_at(*header, 0) < 0xFC) ||
      byte_at(*header, 1) != address)
    return false;
  const int code = byte_at(*header, 2);
  if ((code != static_cast<int>(request.code) && code != misprinted(request.code)) ||
      byte_at(*header, 3) != request.sub)
    return false;
  const int flags = byte_at(*header, 4);
  const ByteView data = data_of(frame);
  if ((flags & locked_flag) != 0) return data.find('\0') == ByteView::npos;
  if ((flags & error_flag) != 0) return has_shape(data, 4, false, shape);
  return has_shape(data, data_digits(request),
                   request.code == Code::contacts && shape.short_contacts, shape);
}

std::string_view meaning_of(int error) {
  constexpr std::pair<int, std::string_view> meanings[] = {
      {0x4000, "unsupported command"},
      {0x4002, "unsupported sub-command"},
      {0x5000, "the message could not be stored"},
      {0x5001, "invalid slot"},
      {0x5002, "writing the NVRAM failed"},
      {0x5003, "reading the NVRAM failed"},
      {0x9000, "invalid parameter"},
      {0x9001, "invalid line or format"},
      {0x9002, "invalid font"},
      {0x9003, "invalid mode"},
      {0x9004, "invalid justification"},
      {too_long_error, "the message is too long"},
      {locked_error, "the port is locked"},
      {0xFE00, "other error"}};
  for (const auto& [code, meaning] : meanings) {
    if (code == error) return meaning;
  }
  return "not in the manual";
}

}  // namespace

Bytes encode(int address, const Request& request) {
  const int flags = (address != broadcast_address ? 1 : 0) | (request.beep ? 2 : 0);
  return fmt::format("\002F9{:02X}{:02X}{:02X}{:02X}{}\003", address,
                     static_cast<int>(request.code), request.sub, flags, request.data);
}

std::size_t longest_reply_to(const Request& request) {
  return header_size + 3 +
         std::max<std::size_t>(
             data_digits(request).value_or(request.code == Code::identity ? 80 : 600), 4);
}

std::size_t check_characters_in(ByteView frame, const Request& request) {
  const bool is_error = error_in(frame).has_value();
  const std::size_t size = frame.size() - header_size - 1;
  return size - std::min(size, is_error ? 4 : data_digits(request).value_or(size));
}

bus::Matcher reply_to(int address, const Request& request, const ReplyShape& shape) {
  return [address, shape, asked = Request{request.code, request.sub}](ByteView received) {
    for (std::size_t end = 0; (end = received.find('\003')) != ByteView::npos;
         received.remove_prefix(end + 1)) {
      const std::size_t start = received.rfind('\002', end);
      const ByteView frame = start == ByteView::npos ? "" : received.substr(start, end + 1 - start);
      if (answers(frame, address, asked, shape)) return bus::Match::reply(frame);
    }
    return bus::Match{};
  };
}

bool is_locked(ByteView frame) {
  return (flags_of(frame) & locked_flag) != 0 || error_in(frame) == locked_error;
}

std::optional<int> error_in(ByteView frame) {
  if ((flags_of(frame) & error_flag) == 0) return std::nullopt;
  return read_digits(data_of(frame).substr(0, 4), 16).value_or(0);
}

Result<Bytes> decode_reply(ByteView frame) {
  if ((flags_of(frame) & locked_flag) != 0)
    return fail(ErrorCode::device_error, "the port is locked, and the sign ignored the command");
  if (const auto error = error_in(frame))
    return fail(ErrorCode::device_error, "error {:04X}: {}", *error, meaning_of(*error));
  return Bytes(data_of(frame));
}

}  // namespace signgate::titan
