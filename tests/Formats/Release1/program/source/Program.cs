using LibraryExamples;

await OptimizeDelegate.RunAsync();
await SaveSurrogate.RunAsync();
await ReplacePart.RunAsync();
await DecoratePart.RunAsync();
await WatchAndCancel.RunAsync();
