#include "families/titan/codec.hpp"

namespace signgate::titan {
namespace {

constexpr std::size_t header_size = 11;  // STX and five fields of two digits
constexpr int error_flag = 0x01;
constexpr int locked_flag = 0x80;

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

bool answers(ByteView frame, int address, const Request& request) {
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
  const ByteView data = frame.substr(header_size, frame.size() - header_size - 1);
  if (data.find('\0') != ByteView::npos) return false;
  if ((flags & locked_flag) != 0) return true;
  // With no checksum, the data's shape is all that tells a reply from a damaged frame.
  const auto digits = (flags & error_flag) != 0 ? 4 : data_digits(request);
  return !digits || ((data.size() == *digits || data.size() == *digits + 2) &&
                     from_hex(data.substr(0, *digits)));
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
      {0x9005, "the message is too long"},
      {0xB000, "the port is locked"},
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

bus::Matcher reply_to(int address, const Request& request) {
  return [address, asked = Request{request.code, request.sub}](ByteView received) {
    for (std::size_t end = 0; (end = received.find('\003')) != ByteView::npos;
         received.remove_prefix(end + 1)) {
      const std::size_t start = received.rfind('\002', end);
      const ByteView frame = start == ByteView::npos ? "" : received.substr(start, end + 1 - start);
      if (answers(frame, address, asked)) return bus::Match::reply(frame);
    }
    return bus::Match{};
  };
}

Result<Bytes> decode_reply(ByteView frame) {
  const int flags = read_digits(frame.substr(header_size - 2, 2), 16).value_or(0);
  const ByteView data = frame.substr(header_size, frame.size() - header_size - 1);
  if ((flags & locked_flag) != 0)
    return fail(ErrorCode::device_error, "the port is locked, and the sign ignored the command");
  if ((flags & error_flag) == 0) return Bytes(data);
  const int error = read_digits(data.substr(0, 4), 16).value_or(0);
  return fail(ErrorCode::device_error, "error {:04X}: {}", error, meaning_of(error));
}

}  // namespace signgate::titan
