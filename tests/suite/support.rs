//! Building and running things.

use serde_json::Value;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR").split_at(env!("CARGO_MANIFEST_DIR").len() - "/tests".len()).0;

/// A file of the release build, which is made first. With `QUICK` set, it is of the debug build.
pub fn built(name: &str) -> PathBuf {
    static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or(env!("CARGO").into()));
        let (profile, folder) =
            if std::env::var_os("QUICK").is_some() { ("dev", "debug") } else { ("release", "release") };
        cargo.current_dir(ROOT).args(["build", "--workspace", "--profile", profile, "--target-dir"]).arg(target);
        // Cargo describes the package to its tests. Build scripts that watch these variables would run again.
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_") || name == "OUT_DIR") {
            cargo.env_remove(name);
        }
        succeed(&mut cargo);
        target.join(folder)
    });
    DIRECTORY.join(name)
}

pub fn library() -> PathBuf {
    built("libglvet.so")
}

/// Runs a tool that must work, and gives its output.
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

/// Compiles a C or C++ file of the project. The output has a folder of its own.
pub fn compile_as(output: &str, source: &str, flags: &str) -> PathBuf {
    type Builds = HashMap<String, Arc<OnceLock<PathBuf>>>;
    static BUILDS: LazyLock<Mutex<Builds>> = LazyLock::new(Mutex::default);
    let key = format!("{output} {source} {flags}");
    let build = BUILDS.lock().unwrap().entry(key.clone()).or_default().clone();
    let path = build.get_or_init(|| {
        let hash = std::hash::BuildHasher::hash_one(&foldhash::fast::FixedState::default(), &key);
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{hash:016x}"));
        std::fs::create_dir_all(&directory).unwrap();
        // Another test process may be running the file, so it is replaced and not overwritten.
        let draft = directory.join(std::process::id().to_string());
        let libraries = built("").display().to_string();
        let mut compiler = Command::new(if source.ends_with(".cpp") { "c++" } else { "cc" });
        compiler.current_dir(ROOT).args(["-g", "-Wall", "-Wextra", "-Werror", "-Iinclude", "-Iexamples", source]);
        compiler.args([format!("-L{libraries}"), format!("-Wl,-rpath,{libraries}")]);
        succeed(compiler.args(flags.split_whitespace()).arg("-o").arg(&draft));
        std::fs::rename(draft, directory.join(output)).unwrap();
        directory.join(output)
    });
    path.clone()
}

pub fn compile(source: &str, flags: &str) -> PathBuf {
    compile_as("program", source, flags)
}

/// One of the scenarios of a file in tests/programs, ready to run under glvet.
pub fn scenario(file: &str, name: &str) -> Run {
    Run::new(compile(&format!("tests/programs/{file}"), "-pthread -lEGL -lGL")).arg(name).preloaded()
}

/// The number of the one line of `source` that contains `text`.
pub fn line_of(source: &str, text: &str) -> u64 {
    let content = std::fs::read_to_string(Path::new(ROOT).join(source)).unwrap();
    let lines: Vec<_> = content.lines().zip(1..).filter(|(line, _)| line.contains(text)).collect();
    assert_eq!(lines.len(), 1, "{source} should have {text} once");
    lines[0].1
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driver {
    Llvmpipe,
    Softpipe,
    Zink,
    /// Only for the tests that `scripts/test-angle` runs, since that installs it.
    Angle,
}

pub struct Run {
    words: Vec<std::ffi::OsString>,
    variables: Vec<(String, std::ffi::OsString)>,
    input: String,
    needs_display: bool,
    is_talkative: bool,
    seconds: u32,
    pub scratch: tempfile::TempDir,
}

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    /// The lines of the file that `GLVET_REPORT` named, unless the test chose another.
    pub report: Vec<Value>,
}

impl Run {
    pub fn new(program: impl AsRef<OsStr>) -> Self {
        let (words, scratch) = (vec![program.as_ref().into()], tempfile::tempdir().unwrap());
        let report = scratch.path().join("report.jsonl");
        let run = Self {
            words,
            variables: vec![],
            input: String::new(),
            needs_display: false,
            is_talkative: false,
            seconds: 600,
            scratch,
        };
        run.env("GLVET_REPORT", report).on(Driver::Llvmpipe)
    }

    pub fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.words.push(argument.as_ref().into());
        self
    }

    pub fn args(self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        arguments.into_iter().fold(self, Self::arg)
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.variables.push((name.into(), value.as_ref().into()));
        self
    }

    /// Writes a file in the scratch folder, and sets the variable `name` to its path.
    pub fn env_file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.scratch.path().join(name.to_lowercase());
        std::fs::write(&path, content).unwrap();
        self.env(name, path)
    }

    /// After that time it is killed.
    pub fn within(self, seconds: u32) -> Self {
        Self { seconds, ..self }
    }

    /// Runs the program through a tool such as valgrind.
    pub fn under(mut self, tool: &[&str]) -> Self {
        self.words.splice(..0, tool.iter().map(Into::into));
        self
    }

    pub fn preloaded(self) -> Self {
        self.env("LD_PRELOAD", library())
    }

    pub fn bare(self) -> Self {
        self.env("LD_PRELOAD", "")
    }

    pub fn input(self, input: impl Into<String>) -> Self {
        Self { input: input.into(), ..self }
    }

    pub fn with_display(self) -> Self {
        Self { needs_display: true, ..self }
    }

    /// Its output goes to files, since a pipe wakes the reader for each line.
    pub fn talkative(self) -> Self {
        Self { is_talkative: true, ..self }
    }

    pub fn on(self, driver: Driver) -> Self {
        if driver == Driver::Angle {
            let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("angle");
            assert!(folder.join("libEGL.so.1").exists(), "ANGLE is missing; scripts/test-angle installs it");
            return self.env("VK_ICD_FILENAMES", folder.join("vk_swiftshader_icd.json")).env("LD_LIBRARY_PATH", folder);
        }
        let name = format!("{driver:?}").to_lowercase();
        let run = self.env("LIBGL_ALWAYS_SOFTWARE", "1").env("GALLIUM_DRIVER", &name);
        if driver == Driver::Zink { run.env("MESA_LOADER_DRIVER_OVERRIDE", name) } else { run }
    }

    pub fn finish(self) -> Finished {
        // A deadlock must fail its test, and not hang the suite.
        let mut command = Command::new("timeout");
        command.args(["--signal=KILL", &self.seconds.to_string()]);
        if self.needs_display {
            // Two `xvfb-run -a` at once can pick the same display.
            static NEXT: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
            let first = 100 + std::process::id() % 500 * 100 + NEXT.fetch_add(3, std::sync::atomic::Ordering::Relaxed);
            command.args([
                "xvfb-run",
                "-n",
                &first.to_string(),
                "-a",
                "-s",
                "-screen 0 640x480x24 -noreset -nolisten tcp",
            ]);
        }
        command.arg("env");
        command
            .args(self.variables.iter().map(|(name, value)| [name.as_ref(), value.as_os_str()].join(OsStr::new("="))));
        let inherited = std::env::vars().map(|(name, _)| name);
        for name in inherited.filter(|name| ["GLVET_", "MESA_", "NO_COLOR"].iter().any(|own| name.starts_with(own))) {
            command.env_remove(name);
        }
        // Cargo adds its debug folder, which may hold another libglvet.so.
        command.env_remove("LD_LIBRARY_PATH");
        let input = self.scratch.path().join("input");
        std::fs::write(&input, &self.input).unwrap();
        command.args(&self.words).current_dir(ROOT).stdin(Stdio::from(std::fs::File::open(input).unwrap()));
        let files = ["stdout", "stderr"].map(|name| self.scratch.path().join(name));
        if self.is_talkative {
            command.stdout(std::fs::File::create(&files[0]).unwrap()).stderr(std::fs::File::create(&files[1]).unwrap());
        }
        let mut output = command.output().unwrap();
        if self.is_talkative {
            [output.stdout, output.stderr] = files.map(|file| std::fs::read(file).unwrap());
        }
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        let report = read_report(&self.scratch.path().join("report.jsonl"));
        let (stdout, stderr) = (text(output.stdout), text(output.stderr));
        // After a panic that it has caught, glvet checks nothing, and so would pass for silent.
        assert!(![&stdout, &stderr].iter().any(|text| text.contains("internal error, please report")), "{stderr}");
        Finished { status: output.status, stdout, stderr, report }
    }

    pub fn succeed(self) -> Finished {
        let finished = self.finish();
        assert!(finished.status.success(), "{}\n{}{}", finished.status, finished.stdout, finished.stderr);
        finished
    }
}

pub fn read_report(path: &Path) -> Vec<Value> {
    let content = std::fs::read_to_string(path).unwrap_or_default();
    content.lines().map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"))).collect()
}

impl Finished {
    pub fn findings(&self) -> Vec<&Value> {
        self.report.iter().filter(|line| line["kind"] == "finding").collect()
    }

    /// Each finding as "rule command".
    pub fn found(&self) -> Vec<String> {
        self.findings()
            .iter()
            .map(|f| format!("{} {}", f["rule"].as_str().unwrap(), f["command"].as_str().unwrap()))
            .collect()
    }

    #[track_caller]
    pub fn only_finding(&self) -> &Value {
        assert_eq!(self.findings().len(), 1, "{}", self.stderr);
        self.findings()[0]
    }

    /// Findings and their repeats.
    pub fn occurrences(&self) -> u64 {
        self.findings().len() as u64 + self.report.iter().filter_map(|line| line["count"].as_u64()).sum::<u64>()
    }

    #[track_caller]
    pub fn assert_says(&self, text: &str) {
        assert!(self.stderr.contains(text), "stderr lacks {text:?}:\n{}", self.stderr);
    }
}

/// Compares a committed file with what generates it.
pub fn assert_is_current(file: &str, generated: &str) {
    let path = Path::new(ROOT).join(file);
    if std::env::var_os("UPDATE_GENERATED").is_some() {
        std::fs::write(&path, generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap();
    assert!(committed == generated, "{file} is stale; run `UPDATE_GENERATED=1 cargo test`");
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Gives the file's path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

pub fn glvet(arguments: &[&str]) -> Run {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
    Run::new(built("glvet")).args(arguments).env("XDG_CACHE_HOME", cache)
}

pub const EGL_TRACER: &str = "/usr/lib/x86_64-linux-gnu/apitrace/wrappers/egltrace.so";
