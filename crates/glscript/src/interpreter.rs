//! The script language. Every value is an integer; strings and arrays are their addresses.

use crate::gl::Gl;
use crate::layer;
use glvet_core::gl::Enum;
use glvet_core::gl::enums::*;
use serde_json::Value;
use std::collections::HashMap;
use std::ffi::CStr;

type Result<T = i64> = std::result::Result<T, String>;

pub struct Interpreter {
    gl: Gl,
    variables: HashMap<String, i64>,
    /// What the script's pointers point to, until the next fresh context.
    memory: Vec<Vec<u64>>,
    /// What `text` last read.
    text: Option<String>,
    /// A statement of the last line left its error in the driver, since glvet held the call to be certain.
    pub has_unpolled_error: bool,
}

impl Interpreter {
    pub fn new() -> Self {
        let mut variables: HashMap<_, _> = Enum::all().map(|(name, value)| (name.into(), value.0.into())).collect();
        variables.insert("NULL".into(), 0);
        let zeros: &[u8] = vec![0; 1 << 26].leak();
        variables.insert("PIXELS".into(), zeros.as_ptr() as i64);
        Self { gl: Gl::new(), variables, memory: vec![], text: None, has_unpolled_error: false }
    }

    /// Gives the last statement's value and the GL error that it raised. No other may raise one.
    pub fn run(&mut self, line: &str) -> Result<(Value, u32)> {
        let mut rest = line.trim();
        self.has_unpolled_error = false;
        if let Some((kind, statements)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            self.gl.restart(kind)?;
            // Without a window it starts empty.
            self.gl.call("glViewport", &[0, 0, 1, 1])?;
            self.memory.clear();
            rest = statements.trim();
        }
        let (mut value, mut error) = (0, GL_NO_ERROR);
        while !rest.is_empty() {
            if error != GL_NO_ERROR {
                return Err(format!("{} was raised before: {rest}", Enum(error)));
            }
            value = self.statement(&mut rest)?;
            let witnessed = layer::witnessed_errors();
            error = self.gl.call("glGetError", &[])? as u32;
            self.has_unpolled_error |= layer::witnessed_errors() > witnessed;
            if !eat(&mut rest, ";") && !rest.is_empty() {
                return Err(format!("expected ; before: {rest}"));
            }
        }
        if error != GL_NO_ERROR && self.gl.call("glGetError", &[])? as u32 != GL_NO_ERROR {
            return Err("reading the error did not clear it".into());
        }
        Ok((self.text.take().map_or(value.into(), Value::from), error))
    }

    fn statement(&mut self, rest: &mut &str) -> Result {
        if eat(rest, "assert ") {
            let left = self.sum(rest)? as i32;
            expect(rest, "==")?;
            let right = self.sum(rest)? as i32;
            return if left == right { Ok(0) } else { Err(format!("asserted {right}, but it is {left}")) };
        }
        let mut after_name = *rest;
        let name = word(&mut after_name);
        if eat(&mut after_name, "=") {
            *rest = after_name;
            let value = self.sum(rest)?;
            self.variables.insert(name.into(), value);
            return Ok(value);
        }
        let value = self.sum(rest)?;
        if eat(rest, "then ") { self.statement(rest) } else { Ok(value) }
    }

    fn sum(&mut self, rest: &mut &str) -> Result {
        let mut value = self.term(rest)?;
        loop {
            value = match () {
                () if eat(rest, "+") => value + self.term(rest)?,
                () if eat(rest, "-") => value - self.term(rest)?,
                () if eat(rest, "|") => value | self.term(rest)?,
                () => return Ok(value),
            }
        }
    }

    fn term(&mut self, rest: &mut &str) -> Result {
        if eat(rest, "-") {
            return Ok(-self.term(rest)?);
        }
        if eat(rest, "[") {
            let elements = self.list(rest, "]")?;
            return Ok(self.store(&elements.iter().flat_map(|&e| (e as u32).to_ne_bytes()).collect::<Vec<_>>()));
        }
        if let Some((string, after)) = rest.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
            *rest = after.trim_start();
            return Ok(self.store(string.replace("\\n", "\n").as_bytes()));
        }
        let name = word(rest);
        if eat(rest, "(") {
            // `out(command, ...)` gives what the command writes through its last parameter.
            let command = (name == "out").then(|| (word(rest), eat(rest, ",")).0);
            let arguments = self.list(rest, ")")?;
            return match command {
                Some(command) => self.out(command, &arguments),
                None => self.call(name, &arguments),
            };
        }
        let number = name.strip_prefix("0x").map_or(name.parse(), |hex| i64::from_str_radix(hex, 16));
        number.ok().or_else(|| self.variables.get(name).copied()).ok_or_else(|| format!("unknown name: {name}{rest}"))
    }

    fn list(&mut self, rest: &mut &str, close: &str) -> Result<Vec<i64>> {
        let mut values = vec![];
        while !eat(rest, close) {
            if !values.is_empty() {
                expect(rest, ",")?;
            }
            values.push(self.sum(rest)?);
        }
        Ok(values)
    }

    /// Keeps `bytes`, followed by zeros, and gives their address.
    fn store(&mut self, bytes: &[u8]) -> i64 {
        let padded = [bytes, &[0; 32]].concat();
        self.memory.push(padded.as_chunks().0.iter().map(|word| u64::from_ne_bytes(*word)).collect());
        self.memory[self.memory.len() - 1].as_ptr() as i64
    }

    fn out(&mut self, command: &str, arguments: &[i64]) -> Result {
        let mut written = [0_i32; 32];
        self.gl.call(command, &[arguments, &[written.as_mut_ptr() as i64]].concat())?;
        Ok(written[0].into())
    }

    fn bound(&mut self, kind: &str, target: i64) -> Result {
        let name = self.out(&format!("glGen{kind}s"), &[1])?;
        self.gl.call(&format!("glBind{kind}"), &[target, name]).map(|_| name)
    }

    fn call(&mut self, name: &str, arguments: &[i64]) -> Result {
        match (name, arguments) {
            ("tex", &[target]) => self.bound("Texture", target),
            ("named", &[target]) => self.out("glCreateTextures", &[target, 1]),
            ("rb", []) => self.bound("Renderbuffer", GL_RENDERBUFFER.into()),
            ("fbo", []) => self.bound("Framebuffer", GL_FRAMEBUFFER.into()),
            ("buf", &[target, size]) => {
                let buffer = self.bound("Buffer", target)?;
                self.gl.call("glBufferData", &[target, size, 0, GL_STATIC_DRAW.into()]).map(|_| buffer)
            }
            ("get", &[query]) => self.out("glGetIntegerv", &[query]),
            ("level", &[target, query]) => self.out("glGetTexLevelParameteriv", &[target, 0, query]),
            ("program", stages) => self.program(stages),
            ("linked", stages) => {
                let program = self.program(stages)?;
                let is_linked = self.out("glGetProgramiv", &[program, GL_LINK_STATUS.into()])? != 0;
                if is_linked { Ok(program) } else { Err("the program did not link".into()) }
            }
            ("strings", _) => Ok(self.store(&arguments.iter().flat_map(|a| a.to_ne_bytes()).collect::<Vec<_>>())),
            ("share", []) => self.gl.add_context(true),
            ("apart", []) => self.gl.add_context(false),
            ("switch", &[context]) => self.gl.switch(context),
            ("digest", &[address, length]) => {
                // SAFETY: the script says that so many bytes are there.
                let bytes = unsafe { std::slice::from_raw_parts(address as *const u8, length as usize) };
                Ok(bytes.iter().fold(0, |digest: i64, &byte| digest.wrapping_mul(257).wrapping_add(byte.into())))
            }
            ("text", &[address]) => {
                // SAFETY: the script says that this is a C string.
                self.text = (address != 0).then(|| unsafe { CStr::from_ptr(address as _) }.to_string_lossy().into());
                Ok(address)
            }
            _ => self.gl.call(name, arguments),
        }
    }

    /// Compiles and links pairs of a stage and its source, without asking how that went.
    fn program(&mut self, stages: &[i64]) -> Result {
        let program = self.gl.call("glCreateProgram", &[])? as u32 as i64;
        for [stage, source] in stages.as_chunks().0 {
            let shader = self.gl.call("glCreateShader", &[*stage])?;
            self.gl.call("glShaderSource", &[shader, 1, std::ptr::from_ref(source) as i64, 0])?;
            self.gl.call("glCompileShader", &[shader])?;
            self.gl.call("glAttachShader", &[program, shader])?;
        }
        self.gl.call("glLinkProgram", &[program]).map(|_| program)
    }
}

fn eat(rest: &mut &str, token: &str) -> bool {
    rest.strip_prefix(token).map(|after| *rest = after.trim_start()).is_some()
}

fn expect(rest: &mut &str, token: &str) -> Result<()> {
    if eat(rest, token) { Ok(()) } else { Err(format!("expected {token} before: {rest}")) }
}

fn word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()));
    *rest = after.trim_start();
    word
}
