#pragma once

#include <string>
#include <vector>

// The command line's options as plain data, and the function behind each subcommand.
namespace signgate::cli {

enum class Exit { done = 0, failed = 1, bad_usage = 2 };

struct RunOptions {
  std::string config;
  std::string log_level = "info";
  bool last_good = false;
};
Exit run(const RunOptions& options);

struct CheckOptions {
  std::string config;
  bool quiet = false;
};
Exit check(const CheckOptions& options);
Exit schema();

struct AlarmsOptions {
  std::string config;
  bool csv = false;
};
Exit alarms(const AlarmsOptions& options);

struct ModelsOptions {
  std::string name;
};
Exit models(const ModelsOptions& options);

struct StatusOptions {
  std::string config;
  bool strict = false;
};
Exit status(const StatusOptions& options);

struct SimOptions {
  std::string config;
  bool json = false;
  bool frames = false;
  bool no_pages = false;
  double seconds = 0;
  std::string footer;
};
Exit sim(const SimOptions& options);

/// As typed: they get the plant file's checks.
struct PortOptions {
  std::string port;
  std::string baud;
  std::string format;
  std::string timeout;
};

struct ScanOptions {
  std::string config;
  PortOptions port;
  std::string model;
  int first = 0;
  int last = 255;
};
Exit scan(const ScanOptions& options);

struct VerifyOptions {
  std::string config;
  PortOptions port;
  std::string model;
  std::string address;
  std::vector<std::string> keys;
  bool no_questions = false;
};
Exit verify(const VerifyOptions& options);

struct SendOptions {
  std::string config;
  PortOptions port;
  std::string model;
  std::string address;
  std::vector<std::string> keys;
  std::vector<std::string> words;
  bool direct = false;
  bool allow = false;
  bool list = false;
};
Exit send(const SendOptions& options);

struct WatchOptions {
  std::string config;
  std::string name;
  bool json = false;
  double seconds = 0;
};
Exit watch(const WatchOptions& options);

struct HistoryOptions {
  std::string config;
  std::string since;
  std::string until;
  std::string search;
  std::string roll_call;
  bool csv = false;
  bool json = false;
};
Exit history(const HistoryOptions& options);

struct UserOptions {
  std::string config;
  std::string action;
  std::string name;
  std::string role;
  bool no_password = false;
};
Exit user(const UserOptions& options);

struct PreviewOptions {
  std::string config;
  std::string device;
  std::string model;
  std::string size;
  std::string at;
  std::string held_for;
  std::vector<std::string> words;  // a message; or a device, and values for the plant
  std::vector<std::string> values;
  std::string png;
  bool frames = false;
  std::string address;
  std::vector<std::string> keys;
};
Exit preview(const PreviewOptions& options);

}  // namespace signgate::cli
