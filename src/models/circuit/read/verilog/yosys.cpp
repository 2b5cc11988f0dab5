#include "models/circuit/read/verilog/yosys.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <system_error>
#include <vector>

#include "base/text.hpp"
#include "synthesis_commands.hpp"

namespace upsetmc::circuit {
namespace {

namespace fs = std::filesystem;

/// Yosys has no way to quote, so it is only ever given words of these, and paths that we chose.
constexpr std::string_view plain_characters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_$";
constexpr std::size_t most_yosys_warnings = 5;

class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code ignored;
    path_ = fs::temp_directory_path(ignored).string();
    const std::string safe =
        std::string(plain_characters.substr(0, plain_characters.find('$'))) + "/.-";
    if (!path_.starts_with('/') || path_.find_first_not_of(safe) != std::string::npos)
      path_ = "/tmp";
    path_ += "/upsetmc-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) throw RunError("cannot make the folder " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }
  std::string write(const std::string& name, std::string_view text) const {
    std::string file = path_ + "/" + name;
    std::ofstream stream(file);
    if (!(stream << text << std::flush)) throw RunError("cannot write " + file);
    return file;
  }
  std::string read(const std::string& name) const {
    std::ifstream stream(path_ + "/" + name);
    return {std::istreambuf_iterator<char>(stream), {}};
  }

 private:
  std::string path_;
};

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::vector<std::string> lines_holding(std::string_view text, std::string_view word) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (line.find(word) != std::string_view::npos) lines.emplace_back(line);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

/// Whether the program succeeded, or nothing if it is not installed. No shell takes part.
std::optional<bool> run_program(std::vector<std::string> words, const std::string& log) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return std::nullopt;
  if (error != 0) throw RunError("cannot start Yosys: " + std::generic_category().message(error));
  int status = 0;
  while (waitpid(child, &status, 0) != child) {
    if (errno != EINTR) throw RunError("lost track of Yosys");
  }
  if (WIFSIGNALED(status)) {
    throw RunError(fmt::format("Yosys was ended by signal {}", WTERMSIG(status)));
  }
  return status == 0;
}

std::string commands_for(const ScratchFolder& work, const std::string& top, bool mapped) {
  std::string commands = replaced(synthesis_commands, mapped ? "\n#library " : "\n#gates ", "\n");
  commands = replaced(commands, "@TOP@", top.empty() ? "-auto-top" : "-top " + top);
  return replaced(commands, "@WORK@", work.path());
}

/// What the reader of the BLIF needs to know of the RTL, as comments.
std::string remarks(const ScratchFolder& work, const std::string& log) {
  std::string text;
  for (const std::string& line : lines_holding(work.read("registers"), "/")) {
    text += "# register " + line + "\n";
  }
  std::vector<std::string> warnings = lines_holding(log, "Warning: ");
  std::erase_if(warnings, [](const std::string& line) {
    return line.find("Replacing memory") != std::string::npos ||
           line.find("Found unsupported expression") != std::string::npos ||
           line.find("has no driver") != std::string::npos;
  });
  if (warnings.size() > most_yosys_warnings) {
    const std::size_t more = warnings.size() - most_yosys_warnings;
    warnings.resize(most_yosys_warnings);
    warnings.back() += fmt::format(" (and {} more)", more);
  }
  for (const std::string& line : warnings) {
    text += "# warning " + replaced(line, "Warning: ", "") + "\n";
  }
  return text;
}

}  // namespace

std::optional<std::string> synthesise(
    std::span<const std::shared_ptr<const study::TextFile>> sources, const std::string& top,
    std::string_view library) {
  const Origin origin{sources[0]->name};
  if (top.find_first_not_of(plain_characters) != std::string::npos) {
    throw InputError(origin, "Yosys cannot be given the top " + in_quotes(top),
                     "name the module with letters, digits and underscores");
  }
  const ScratchFolder work;
  if (!library.empty()) work.write("cells.lib", library);
  std::string includes;
  std::vector<std::string> files;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    // `include and $readmemh find their files through a link to the source's own folder.
    const std::string link = fmt::format("{}/{}", work.path(), i);
    if (!sources[i]->disk_path.empty()) {
      std::error_code ignored;
      fs::create_directory_symlink(fs::absolute(sources[i]->disk_path).parent_path(), link,
                                   ignored);
    }
    includes += " -I" + link;
    files.push_back(work.write(fmt::format("{}.v", i), fmt::format("`line 1 \"{}/source.v\" 0\n{}",
                                                                   link, sources[i]->text)));
  }
  const std::string script = work.write("commands.ys", commands_for(work, top, !library.empty()));
  const auto run_yosys = [&](const std::string& reader, const std::string& log_name) {
    std::vector<std::string> words{"yosys", "-q", "-f", reader + includes, "-s", script};
    words.insert(words.end(), files.begin(), files.end());
    return run_program(words, work.path() + "/" + log_name);
  };
  std::optional<bool> succeeded = run_yosys("verilog -sv", "log");
  if (!succeeded) return std::nullopt;

  std::string log = work.read("log");
  // Verilog-2005 may use SystemVerilog's keywords, such as "byte", as names.
  if (log.find("syntax error") != std::string::npos &&
      run_yosys("verilog", "log-2005").value_or(false)) {
    succeeded = true;
    log = work.read("log-2005");
  }

  // The result must not depend on where it was made, or shards could not be merged.
  for (std::size_t i = 0; i < sources.size(); ++i) {
    log = replaced(log, fmt::format("{}/{}/source.v", work.path(), i), sources[i]->path);
    log = replaced(log, fmt::format("{}/{}/", work.path(), i), "");
  }
  log = replaced(log, work.path() + "/", "");
  if (*succeeded) {
    return replaced(work.read("netlist.blif"), work.path() + "/", "") + remarks(work, log);
  }
  const bool by_check = log.find("check -assert") != std::string::npos;
  const std::vector<std::string> causes = lines_holding(log, by_check ? "Warning: " : "ERROR: ");
  throw InputError(origin,
                   "Yosys cannot synthesise this RTL: " +
                       printable(causes.empty() ? log.substr(0, 300) : listed(causes, "and", 3)),
                   "mend it, and give circuit.netlist all of its files");
}

}  // namespace upsetmc::circuit
