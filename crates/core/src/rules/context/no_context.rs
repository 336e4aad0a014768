//! Calls that have nowhere to go.

rules! {
    "no-context" for "*";

    NotCurrent { command: &'static str } => "not-current", Error GL_NO_ERROR, "1.3.6";
        says "{command} was called on a thread that has no current context";
        why "With no current context a GL call does nothing, or crashes, and no error is recorded anywhere.";
        fix "make a context current on this thread first, and release GL objects before destroying their context";

    NoLibrary { command: &'static str } => "no-library", Error GL_NO_ERROR, "";
        says "{command} was called, but there is no GL library to forward it to";
        why "glvet only checks calls. The work is done by the vendor's library, and the process has none that \
             offers this function.";
        fix "install a GL driver, link with -lGL or -lEGL after -lglvet, and make a context current";
}
