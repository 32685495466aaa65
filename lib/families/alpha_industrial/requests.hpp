#pragma once

#include "device/driver.hpp"
#include "families/alpha_industrial/codec.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

using device::Step;

/// Steps for one sign, in Modbus or in control characters as its `protocol` says.
class Requests {
 public:
  using Done = std::function<void()>;
  using Read = std::function<void(const std::vector<Word>& values, TimePoint now)>;

  explicit Requests(const Model& model)
      : address_(model.address), control_(model.control), least_pause_(model.download_pause()) {}

  Requests to_all() const;

  Step trigger(int slot, Done done) const;
  Step add(int slot, Done done) const;
  Step remove(int slot, Done done) const;
  Step clear_queue(Done done) const;
  Step write(int first, const std::vector<Word>& values, Done done) const;
  Step write_text(int variable, const std::string& text, Done done) const;
  Step read(int first, int count, Read use) const;
  Step send_packet(const Framing& framing, ByteView packet, std::string meaning, Duration pause,
                   Done done) const;
  Step send(Bytes frame, std::string meaning, Done done) const;

 private:
  Step change_queue(control::Function function, int target, int slot, std::string meaning,
                    Done done) const;
  Step modbus_write(Bytes frame, std::string meaning, bool single, Done done) const;

  int address_;
  bool control_;
  Duration least_pause_;
};

}  // namespace signgate::alpha_industrial
