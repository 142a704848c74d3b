% Evaluates a call among the functions of a user's Octave file. It answers each JSON line with a line of JSON.
1;

function text = fheston_spell(value)
  if isstruct(value)
    names = fieldnames(value);
    fields = cellfun(@(name) [jsonencode(name) ':' fheston_spell(value.(name))], names, 'UniformOutput', false);
    text = ['{' strjoin(fields', ',') '}'];
  elseif iscell(value)
    text = ['[' strjoin(cellfun(@fheston_spell, value(:)', 'UniformOutput', false), ',') ']'];
  elseif ~isnumeric(value) || isempty(value)
    text = 'null';
  elseif any(abs(imag(value(:))) > 1e-12 * max(abs(value(:))))
    text = '"complex numbers whose imaginary parts are not zero"';
  elseif isscalar(value)
    text = sprintf('%.17g', real(value));
  elseif isvector(value)
    text = ['[' sprintf('%.17g,', real(value))(1:end - 1) ']'];
  else
    row = ['[' repmat('%.17g,', 1, columns(value))(1:end - 1) '],'];
    text = ['[' sprintf(row, real(value).')(1:end - 1) ']'];
  end
end

% The names of the request become this function's variables, so its own have a prefix. What the code prints goes to stderr.
function fheston_outputs = fheston_evaluate(fheston_names)
  for fheston_name = fieldnames(fheston_names)'
    eval([fheston_name{1} ' = fheston_names.(fheston_name{1});']);
  end
  fheston_outputs = cell(1, fheston_names.outputs);
  fputs(stderr, evalc(['[fheston_outputs{:}] = ' fheston_names.call ';']));
  if numel(fheston_outputs) == 1
    fheston_outputs = fheston_outputs{1};
  end
end

function answer = fheston_answer(request)
  rand('state', request.seed);
  for generator = {@randn, @rande, @randg, @randp}
    generator{1}('state', floor(2 ^ 31 * rand()));
  end
  if isfield(request, 'model')
    request.sigma = str2func(['@(y) 0 * y + ' regexprep(request.model.sigma, '([*/^])', '.$1')]);
  end
  if ~isfield(request, 'repeats')
    answer = fheston_evaluate(request);
    return
  end
  answer = cell(1, request.repeats);
  by_path = intersect({'dB', 'dV', 'dIndependent', 'dW', 'y', 'v', 's', 'x'}, fieldnames(request))(:)';
  for k = 1:request.repeats
    names = request;
    names.seed += k - 1;
    for name = by_path
      names.(name{1}) = request.(name{1})(k, :);
    end
    answer{k} = fheston_evaluate(names);
  end
end

% Code refuses a case by its own error or assert. Octave's own errors have an identifier.
function reply = fheston_thrown(failure)
  is_refusal = ~strncmp(failure.identifier, 'Octave:', 7) || strcmp(failure.identifier, 'Octave:out-of-memory');
  reply = jsonencode(struct('thrown', failure.message, 'isRefusal', is_refusal));
end

fheston_file = argv(){end};
addpath(fileparts(fheston_file));
set(0, 'defaultfigurevisible', 'off');
% A file that starts with a function is found by its name. Any other is a script, which may define some.
if isempty(regexp(fileread(fheston_file), '\A(\s|[%#][^\n]*\n)*function\>', 'once'))
  fputs(stderr, evalc('source(fheston_file)'));
end
while true
  try
    fheston_line = input('', 's');
  catch
    break
  end
  try
    fheston_reply = ['{"answer":' fheston_spell(fheston_answer(jsondecode(fheston_line))) '}'];
  catch fheston_failure
    fheston_reply = fheston_thrown(fheston_failure);
  end
  puts([fheston_reply "\n"]);
  fflush(stdout);
end
